import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { packageFile } from '../../package-file.js';
import { counted, plural } from '../../wording.js';
import type { ActiveNotice } from './caveats.js';
import type { Facts } from './facts.js';
import { formatTime } from './format-value.js';
import { Markup, markup, type Content } from './markup.js';
import type { Part } from './render-part.js';
import { inlineMarkup } from './wording.js';

export interface Page {
  title: string;
  facts: Facts;
  notices: readonly ActiveNotice[];
  parts: readonly Part[];
}

export async function renderPage({ title, facts, notices, parts }: Page): Promise<string> {
  const [styles, scripts] = await Promise.all([
    readFile(packageFile('src/tools/report/browser/page.css'), 'utf8'),
    readScripts(),
  ]);
  // Whatever gets into the page, it can run no script but these and can fetch nothing.
  const hashes = scripts.map((script) => `'sha256-${createHash('sha256').update(script).digest('base64')}'`);
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src ${hashes.join(' ')}`;
  const summaries = parts.filter(({ summary }) => summary.length > 0);
  const namespace = facts.namespace !== undefined && ` · namespace ${facts.namespace}`;

  return markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title><link rel="icon" href="data:,"><style>${new Markup(styles)}</style></head>
    <body><nav><div>${summaries.length > 0 && markup`<a href="#top">Summary</a>`}
    ${parts.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</div></nav>
    <main id="top"><header><h1>${title}</h1>
    <p class="byline">${formatTime(facts.readAt)} · project ${facts.project.settings.name}${namespace}</p>
    ${notices.map(({ label, text }) => markup`<p class="notice"><strong>${label}.</strong> ${text}</p>`)}
    ${freshness(facts)}</header>
    ${summaries.map(summarySection)}${parts.map(section)}
    <footer>Written by Farehouse from the tables as they were published.</footer></main>
    ${scripts.map((script) => new Markup(`<script type="module">${script}</script>`))}</body></html>
  `.html;
}

function freshness({ nodes }: Facts): Content {
  const countOf = (status: string): number =>
    [...nodes.values()].filter(({ standing }) => standing.status === status).length;
  const failed = countOf('failed');
  const stale = countOf('stale');
  const tally = [
    failed > 0 && `${counted(failed, 'table')} failed to build`,
    stale > 0 && `${counted(stale, 'table')} ${plural(stale, 'is', 'are')} out of date or not yet built`,
  ];
  return (
    failed + stale > 0 &&
    markup`<p class="notice"><strong>${tally.filter(Boolean).join(', and ')}.</strong>
      Figures that come from them are marked. See <a href="#warehouse">the warehouse</a>.</p>`
  );
}

function summarySection({ id, title, summary }: Part): Markup {
  return markup`<section class="summary"><h2><a href="#${id}">${title}</a></h2>${grid(`${id}-summary`, summary)}</section>`;
}

function section({ id, title, description, blocks }: Part): Markup {
  const contents = blocks.flatMap((block, index) =>
    block.isHeading ? markup`<a href="#${id}-${index}">${block.title}</a>` : [],
  );
  return markup`<section id="${id}" class="${blocks.length > 1 ? 'part' : 'part short'}"><h2>${title}</h2>
    ${description !== undefined && markup`<p class="lead">${inlineMarkup(description)}</p>`}
    ${contents.length > 1 && markup`<p class="contents">${contents}</p>`}${grid(id, blocks)}</section>`;
}

/** Each heading stands outside the grids, so that a printed page never ends with one. */
function grid(id: string, blocks: Part['blocks']): Markup {
  const items = blocks.map((block, index) =>
    block.isHeading
      ? markup`</div><h3 id="${id}-${index}">${block.markup}</h3><div class="grid">`
      : block.markup,
  );
  return markup`<div class="grid">${items}</div>`;
}

/** d3-format for the picker, so that it prints numbers as the rest of the report does; then the compiled browser code. */
async function readScripts(): Promise<string[]> {
  const d3 = join(dirname(createRequire(import.meta.url).resolve('d3-format')), '../dist/d3-format.min.js');
  const own = ['tables', 'picker'].map((name) => packageFile(`dist/src/tools/report/browser/${name}.js`));
  const scripts = await Promise.all([d3, ...own].map((path) => readFile(path, 'utf8')));
  // The browser hashes a script after it has turned CRLF into LF.
  return scripts.map((script) => script.replaceAll('\r\n', '\n'));
}
