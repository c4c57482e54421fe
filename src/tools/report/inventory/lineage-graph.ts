import type { Facts, NodeFacts } from '../facts.js';
import { markup, type Markup } from '../markup.js';
import { FONT_SIZE, layOut, LINE_HEIGHT, PADDING } from './lineage-layout.js';

/** Any smaller, and the labels could not be read. */
const MIN_SCALE = 0.85;
/** As many as page.css has. */
const COLOURS = 6;

/** One database's nodes and what they read, from left to right. Each node links to its entry. */
export function renderLineage(database: string, members: readonly NodeFacts[], facts: Facts): Markup {
  const edges = members.flatMap(({ node }) =>
    [...new Set(node.reads.map(({ table }) => facts.project.publishers.get(table)?.name ?? table))].map(
      (from) => [from, node.name] as const,
    ),
  );
  const labelOf = (name: string): string => {
    const status = facts.nodes.get(name)?.standing.status ?? 'fresh';
    return (
      (name.startsWith(`${database}.`) ? name.slice(database.length + 1) : name) +
      (status === 'fresh' ? '' : ` (${status})`)
    );
  };
  const names = [...new Set([...members.map(({ node }) => node.name), ...edges.flat()])];
  const { boxes, paths, width, height } = layOut(new Map(names.map((name) => [name, labelOf(name)])), edges);

  const nodes = [...boxes].map(([name, box]) => {
    const left = Math.round(box.x - box.width / 2);
    const top = Math.round(box.y - box.height / 2);
    const lines = box.lines.map(
      (line, index) =>
        markup`<text x="${left + PADDING}" y="${top + 1 + (index + 1) * LINE_HEIGHT}">${line}</text>`,
    );
    const one = facts.nodes.get(name);
    const shape = markup`<g class="${one ? `${colourOf(one.node.kind, facts)} ${one.standing.status}` : 'other'}">
      <rect x="${left}" y="${top}" width="${box.width}" height="${box.height}" rx="4"/>${lines}</g>`;
    return one ? markup`<a href="#node-${name}">${shape}</a>` : shape;
  });
  return markup`${renderKey(names, facts)}
    <div class="lineage" tabindex="0"><svg viewBox="0 0 ${width} ${height}" width="${width}" height="${height}"
    style="--least: ${Math.round(width * MIN_SCALE)}px" font-size="${FONT_SIZE}">
    ${paths.map((path) => markup`<path d="${path}"/>`)}${nodes}</svg></div>`;
}

/** The kinds that are in the picture, each in its colour. */
function renderKey(names: readonly string[], facts: Facts): Markup {
  const nodes = names.flatMap((name) => facts.nodes.get(name)?.node ?? []);
  const labels = new Map(nodes.map(({ kind, kindLabel }) => [kind, kindLabel ?? kind]));
  const kinds = facts.project.kinds
    .filter((kind) => labels.has(kind))
    .map((kind) => markup`<span class="${colourOf(kind, facts)}">${labels.get(kind)}</span>`);
  const other = nodes.length < names.length && markup`<span class="other">Other table</span>`;
  return markup`<p class="key">${kinds}${other}</p>`;
}

function colourOf(kind: string, { project }: Facts): string {
  return `kind-${project.kinds.indexOf(kind) % COLOURS}`;
}
