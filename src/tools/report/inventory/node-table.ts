import { counted, formatCount } from '../../../wording.js';
import { frame } from '../blocks/figure.js';
import type { Rendered } from '../blocks/render-block.js';
import type { Facts, NodeFacts } from '../facts.js';
import { shorten } from '../format-value.js';
import { markup, type Markup } from '../markup.js';
import { inlineMarkup } from '../wording.js';
import { auditTally, nodeLink, periodsLine, statusBadge } from './node-entry.js';

/** With more nodes than this, their descriptions are left to their entries. */
const MAX_DESCRIBED = 500;

/** A line for each node of a database. */
export function renderNodeTable(database: string, members: readonly NodeFacts[], facts: Facts): Rendered {
  const title = `Tables of ${database}`;
  const rows = members
    .toSorted((a, b) => a.node.name.localeCompare(b.node.name))
    .map((one) => row(one, facts));
  const table = markup`<div class="table"><div class="scroll" tabindex="0"><table>
    <thead><tr><th>Node</th><th>Status</th><th>About</th><th class="n">Rows</th><th>Audits</th><th class="n">Age</th></tr></thead>
    <tbody>${rows}</tbody></table></div></div>`;
  return { title, markup: frame({ title, note: `${counted(rows.length, 'node')}.` }, table, 'wide nodes') };
}

function row(one: NodeFacts, { nodes, readAt }: Facts): Markup {
  const { node, standing, version } = one;
  const about = nodes.size <= MAX_DESCRIBED && inlineMarkup(shorten(node.description ?? ''));
  const minutes =
    version && Math.max(0, Math.round((readAt.getTime() - Date.parse(version.builtAt)) / 60_000));
  return markup`<tr><td>${nodeLink(node.name)}</td><td>${statusBadge(one)}</td><td class="long">${about}${periodsLine(one)}</td>
    <td class="n" data-value="${standing.rows ?? ''}">${standing.rows !== null && formatCount(standing.rows)}</td>
    <td>${auditTally(one)}</td><td class="n" data-value="${minutes}">${minutes === undefined ? 'never built' : ageOf(minutes)}</td></tr>`;
}

function ageOf(minutes: number): string {
  if (minutes < 120) return `${minutes} min`;
  return minutes < 48 * 60 ? `${Math.round(minutes / 60)} hours` : `${Math.round(minutes / 1440)} days`;
}
