import { rowsOf } from '../../../warehouse/version.js';
import { counted } from '../../../wording.js';
import type { NodeFacts } from '../facts.js';
import { formatTime } from '../format-value.js';
import { markup, type Markup } from '../markup.js';
import { inlineMarkup } from '../wording.js';

/** One line for a node, which opens to its columns and audits. */
export function renderNodeEntry({ node, standing, version }: NodeFacts, now: Date): Markup {
  const audits = version?.audits ?? [];
  const passed = audits.filter((audit) => audit.passed).length;
  const tables = Object.entries(version?.tables ?? {}).map(([name, table]) => {
    const columns = table.columns.map((column) => {
      const about = name === node.tables[0] ? node.columnDescriptions?.[column.name] : undefined;
      return markup`<li><code>${column.name}</code> <small>${column.type}</small>${about !== undefined && markup` ${inlineMarkup(about)}`}</li>`;
    });
    return markup`<h5>${name}, ${counted(rowsOf(table), 'row')}</h5><ul>${columns}</ul>`;
  });
  const place = standing.path ?? node.place?.path;
  const results = audits.map(
    ({ name, passed, message }) =>
      markup`<li>${passed ? 'Passed' : markup`<strong>Warning</strong>`} <code>${name}</code> ${message}</li>`,
  );
  return markup`<details class="entry" id="node-${node.name}"><summary>
    <span><code>${node.name}</code> <span class="badge ${standing.status}">${standing.status}</span></span>
    <span class="about">${inlineMarkup(node.description ?? '')}${periodsOf(node, standing)}</span>
    <span class="n">${standing.rows !== null && counted(standing.rows, 'row')}</span>
    <span class="n">${audits.length > 0 ? `${passed}/${audits.length} audits pass` : version && 'no audits'}</span>
    <span class="n">${version ? ageOf(version.builtAt, now) : 'never built'}</span></summary>
    <div><p>${node.file.path}${version && `, built ${formatTime(version.builtAt)} by run ${version.run}`}${standing.rolledBack && ', and rolled back to'}.</p>
    ${standing.reason !== null && markup`<p class="${standing.status === 'failed' ? 'error' : 'absent'}">${standing.reason.slice(0, 2000)}</p>`}
    ${place !== undefined && markup`<p>Its files are at <code>${place}</code>.</p>`}
    ${version?.notes.map((note) => markup`<p>${note}</p>`)}${tables}
    ${audits.length > 0 && markup`<h5>Audits</h5><ul>${results}</ul>`}</div></details>`;
}

/** Which periods are built, failed, outdated and waited for, without opening the entry. */
function periodsOf(
  { partitioning }: NodeFacts['node'],
  { partitions }: NodeFacts['standing'],
): Markup | undefined {
  if (!partitioning || !partitions) return undefined;
  const { published, summary } = partitions;
  const count = `${counted(published, partitioning.every)} by `;
  return markup`<span class="periods">${count}<code>${partitioning.by}</code>${summary !== '' && `: ${summary}`}</span>`;
}

function ageOf(time: string, now: Date): string {
  const minutes = Math.max(0, Math.round((now.getTime() - Date.parse(time)) / 60_000));
  if (minutes < 120) return `${minutes} min old`;
  return minutes < 48 * 60
    ? `${Math.round(minutes / 60)} hours old`
    : `${Math.round(minutes / 1440)} days old`;
}
