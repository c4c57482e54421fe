import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { packageFile } from '../../package-file.js';
import { counted, plural } from '../../wording.js';
import type { ActiveNotice } from './caveats.js';
import type { Facts } from './facts.js';
import { formatTime } from './format-value.js';
import { Markup, markup, type Content } from './markup.js';
import type { Part } from './render-part.js';
import { renderAnswers, renderScreens } from './screens.js';

export interface Page {
  title: string;
  facts: Facts;
  notices: readonly ActiveNotice[];
  parts: readonly Part[];
}

const STYLES = ['page', 'blocks', 'warehouse', 'print'];

export async function renderPage(page: Page): Promise<string> {
  const { title, parts } = page;
  const [script, ...styles] = await Promise.all([
    readAsset('dist/src/tools/report/page-script.js'),
    ...STYLES.map((name) => readAsset(`src/tools/report/browser/${name}.css`)),
  ]);
  // Whatever gets into the page, it can run no script but this one and can fetch nothing.
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${hash}'`;
  const hasAnswers = parts.some(({ summary }) => summary.length > 0);

  return markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title><link rel="icon" href="data:,"><style>${new Markup(styles.join(''))}</style></head>
    <body><nav class="parts" aria-label="Parts"><div>${hasAnswers && markup`<a href="#top">Answers</a>`}
    ${parts.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}<a href="#all">All on one page</a></div></nav>
    <main id="all">${header(page)}${hasAnswers && renderAnswers(parts)}
    ${parts.map((part, index) => renderScreens(part, parts[index + 1]))}
    <footer>Written by Farehouse from the tables as they were published.</footer></main>
    <script type="module">${new Markup(script)}</script></body></html>
  `.html;
}

function header({ title, facts, notices }: Page): Markup {
  const namespace = facts.namespace !== undefined && ` · namespace ${facts.namespace}`;
  return markup`<header><h1>${title}</h1>
    <p class="byline">${formatTime(facts.readAt)} · project ${facts.project.settings.name}${namespace}</p>
    ${notices.map(({ label, text }) => markup`<p class="notice"><strong>${label}.</strong> ${text}</p>`)}
    ${freshness(facts)}</header>`;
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

async function readAsset(path: string): Promise<string> {
  // The browser hashes a script after it has turned CRLF into LF.
  return (await readFile(packageFile(path), 'utf8')).replaceAll('\r\n', '\n');
}
