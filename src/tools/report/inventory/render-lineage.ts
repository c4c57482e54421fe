import { gzipSync } from 'node:zlib';
import type { GraphNode } from '../browser/lineage-picture.js';
import type { LineageData } from '../browser/lineage.js';
import { publishersOf } from '../caveats.js';
import type { Facts } from '../facts.js';
import { jsonScript, markup, type Markup } from '../markup.js';
import { renderNodeEntry } from './node-entry.js';

/** As many as the styles have. */
const COLOURS = 6;
/** Up to this size the entries stand in the page as they are, and need no script. */
const MAX_PLAIN_BYTES = 800_000;
const MAX_PACKED_BYTES = 1_800_000;
/** How much of each node's SQL is kept: the first of these with which the entries fit. */
const SQL_LIMITS = [50_000, 5000, 1000, 0] as const;

/** A search, a picture and a node's entry. The page's script draws the picture for the node that is picked. */
export function renderLineage(facts: Facts, leadingTables: readonly string[]): Markup {
  const nodes = graphOf(facts);
  const { plain, packed } = entriesOf(nodes, facts);
  const data: LineageData = { nodes, first: firstShown(nodes, leadingTables, facts), packed };
  const key = [...new Map(nodes.map(({ kind, colour }) => [kind, colour]))].map(
    ([kind, colour]) => markup`<span class="${colour}">${kind}</span>`,
  );
  const entries = nodes.map(
    ({ name }, index) => markup`<article class="entry" id="node-${name}">${plain?.[index]}</article>`,
  );
  return markup`<div class="explorer"><div class="finder">
    <input type="search" aria-label="Search the nodes" placeholder="Name, kind or status" autocomplete="off">
    <select name="scope" aria-label="Nodes to list" autocomplete="off"><option value="all">All nodes</option>
    <option value="upstream">All that it reads</option><option value="downstream">All that it feeds</option></select>
    <div class="found"></div></div>
    <div class="view"><div class="title"><p class="reach"></p>
    <select name="depth" aria-label="Steps to draw" autocomplete="off"><option value="Infinity">Every step</option>
    <option value="1">One step</option><option value="2">Two steps</option></select></div>
    <div class="lineage" tabindex="0"></div><p class="key">${key}</p></div>
    <div class="entries">${entries}</div>${jsonScript(data)}</div>`;
}

/** By name: the project's nodes, and the other tables that they read. */
function graphOf({ nodes, project }: Facts): GraphNode[] {
  const inputs = new Map(
    [...nodes].map(([name, { node }]) => [
      name,
      [...new Set(node.reads.map(({ table }) => project.publishers.get(table)?.name ?? table))],
    ]),
  );
  const names = [...new Set([...nodes.keys(), ...[...inputs.values()].flat()])].sort();
  const indexes = new Map(names.map((name, index) => [name, index]));
  return names.map((name) => {
    const one = nodes.get(name);
    if (!one) return { name, kind: 'Other table', colour: 'other', status: '', parents: [] };
    const { kind, kindLabel = kind } = one.node;
    return {
      name,
      kind: kindLabel,
      colour: `kind-${project.kinds.indexOf(kind) % COLOURS}`,
      status: one.standing.status,
      parents: inputs.get(name)?.flatMap((input) => indexes.get(input) ?? []) ?? [],
    };
  });
}

function entriesOf(nodes: readonly GraphNode[], facts: Facts): { plain?: Markup[]; packed?: string } {
  let packed: string | undefined;
  for (const sqlLimit of SQL_LIMITS) {
    const plain = nodes.map(({ name }) => renderNodeEntry(name, facts, sqlLimit));
    const json = JSON.stringify(plain.map(({ html }) => html));
    if (json.length <= MAX_PLAIN_BYTES) return { plain };
    packed = gzipSync(json).toString('base64');
    if (packed.length <= MAX_PACKED_BYTES) break;
  }
  return { packed };
}

/** A node that failed; or else the first with rows that the report shows; or else the last to be built. */
function firstShown(nodes: readonly GraphNode[], leadingTables: readonly string[], facts: Facts): number {
  const failed = [...facts.nodes.values()].find(({ standing }) => standing.status === 'failed');
  const leading = publishersOf(leadingTables, facts).find(({ standing }) => standing.rows);
  const wanted = failed?.node.name ?? leading?.node.name ?? [...facts.nodes.keys()].at(-1);
  return nodes.findIndex(({ name }) => name === wanted);
}
