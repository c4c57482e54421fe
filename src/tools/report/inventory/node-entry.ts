import { childrenOf } from '../../../project/graph.js';
import { mainTable } from '../../../project/node.js';
import { periodsOf } from '../../../warehouse/partitions/store.js';
import { isPartitioned, rowsOf } from '../../../warehouse/version.js';
import { counted, formatCount } from '../../../wording.js';
import { publishersOf } from '../caveats.js';
import type { Facts, NodeFacts } from '../facts.js';
import { formatTime } from '../format-value.js';
import { markup, type Content, type Markup } from '../markup.js';
import { inlineMarkup } from '../wording.js';
import { definitionOf } from './definition.js';

const LATEST_PARTITIONS = 12;
const MAX_NEIGHBOURS = 40;

/** All that is known of a node, to stand beside its lineage. */
export function renderNodeEntry(name: string, facts: Facts, sqlLimit: number): Markup {
  const one = facts.nodes.get(name);
  if (!one) return markup`<h4>${name}</h4><p class="note">A table that no node of this project makes.</p>`;
  const inputs = publishersOf(facts.project.parents.get(name) ?? [], facts);
  // A node that publishes no table hands on the rows of the one that it reads.
  const described = one.node.tables.length === 0 ? (inputs[0] ?? one) : one;
  const of = described === one ? '' : ` of ${described.node.name}`;
  return markup`${overview(one)}${partitions(described, of)}${audits(described, of)}${columns(described)}
    ${definition(one, sqlLimit)}${neighbours('Reads', facts.project.parents.get(name))}
    ${neighbours('Feeds', childrenOf(facts.project).get(name))}`;
}

export function nodeLink(name: string): Markup {
  return markup`<a href="#node-${name}">${name}</a>`;
}

export function statusBadge({ standing }: NodeFacts): Markup {
  return markup`<span class="badge ${standing.status}">${standing.status}</span>`;
}

/** Which periods are built, failed, outdated and waited for. */
export function periodsLine({ node: { partitioning }, standing: { partitions } }: NodeFacts): Content {
  if (!partitioning || !partitions) return false;
  const { published, summary } = partitions;
  const count = `${counted(published, partitioning.every)} by `;
  return markup`<span class="periods">${count}<code>${partitioning.by}</code>${summary !== '' && `: ${summary}`}</span>`;
}

export function auditTally({ version }: NodeFacts): string {
  if (!version) return '';
  const passed = version.audits.filter((audit) => audit.passed).length;
  return version.audits.length > 0 ? `${passed}/${version.audits.length} audits pass` : 'no audits';
}

function overview(one: NodeFacts): Markup {
  const { node, standing, version } = one;
  const place = standing.path ?? node.place?.path;
  const rows = standing.rows !== null && ` · ${counted(standing.rows, 'row')}`;
  const built = version ? `Built ${formatTime(version.builtAt)} by run ${version.run}` : 'Never built';
  return markup`<h4>${node.name} ${statusBadge(one)}</h4><p class="note">${node.kindLabel ?? node.kind}${rows}</p>
    ${node.description !== undefined && markup`<p>${inlineMarkup(node.description)}</p>`}
    ${standing.reason !== null && markup`<p class="${standing.status === 'failed' ? 'error' : 'absent'}">${standing.reason.slice(0, 2000)}</p>`}
    ${place !== undefined && markup`<p>Its files are at <code>${place}</code>.</p>`}
    ${version?.notes.map((note) => markup`<p>${note}</p>`)}
    <p class="note">${built}${standing.rolledBack && ', and rolled back to'}.</p>`;
}

function partitions(one: NodeFacts, of: string): Content {
  const line = periodsLine(one);
  const table = one.version?.tables[mainTable(one.node)];
  if (!table || !isPartitioned(table)) return line && fold(`Partitions${of}`, line, true);
  const periods = periodsOf(table.layout);
  const latest = table.segments
    .slice(-LATEST_PARTITIONS)
    .reverse()
    .map(
      ({ partition, rows }) =>
        markup`<li>${periods.label(partition.period)} <small>${counted(rows, 'row')}</small></li>`,
    );
  const earlier = table.segments.length - latest.length;
  const cut = earlier > 0 && markup`<li><small>and ${formatCount(earlier)} earlier</small></li>`;
  return fold(`Partitions${of}`, markup`${line}<ul class="pairs">${latest}${cut}</ul>`, true);
}

function audits(one: NodeFacts, of: string): Content {
  const results = (one.version?.audits ?? []).map(
    ({ name, passed, message }) =>
      markup`<li>${passed ? 'Passed' : markup`<strong>Warning</strong>`} <code>${name}</code> ${message}</li>`,
  );
  const hasWarning = one.version?.audits.some(({ passed }) => !passed) ?? false;
  return results.length > 0 && fold(`Audits${of}`, markup`<ul>${results}</ul>`, hasWarning, auditTally(one));
}

function columns({ node, version }: NodeFacts): Content {
  return Object.entries(version?.tables ?? {}).map(([name, table]) => {
    const isMain = name === mainTable(node);
    const items = table.columns.map((column) => {
      const about = isMain ? node.columnDescriptions?.[column.name] : undefined;
      return markup`<li><code>${column.name}</code> <small>${column.type}</small>${about !== undefined && markup` <span class="note">${inlineMarkup(about)}</span>`}</li>`;
    });
    const size = `${counted(items.length, 'column')}, ${counted(rowsOf(table), 'row')}`;
    return fold(`Columns of ${name}`, markup`<ul>${items}</ul>`, isMain && items.length <= 12, size);
  });
}

function definition({ node }: NodeFacts, limit: number): Markup {
  const { title, text } = definitionOf(node.file);
  const cut = text.length > limit && markup`<p class="cut">Cut short to keep the report small.</p>`;
  return fold(title, markup`<pre tabindex="0">${text.slice(0, limit)}</pre>${cut}`, true, node.file.path);
}

function neighbours(title: string, names: readonly string[] = []): Content {
  const items = names.slice(0, MAX_NEIGHBOURS).map((name) => markup`<li>${nodeLink(name)}</li>`);
  const cut =
    names.length > items.length &&
    markup`<li><small>and ${formatCount(names.length - items.length)} more</small></li>`;
  return (
    names.length > 0 &&
    fold(title, markup`<ul>${items}${cut}</ul>`, false, `${counted(names.length, 'node')} directly`)
  );
}

function fold(title: string, body: Content, isOpen: boolean, aside = ''): Markup {
  return markup`<details${isOpen && ' open'}><summary>${title} <small>${aside}</small></summary>${body}</details>`;
}
