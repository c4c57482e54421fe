import type { Facts, NodeFacts } from '../facts.js';
import { markup, type Markup } from '../markup.js';
import { FONT_SIZE, layOut, LINE_HEIGHT, PADDING } from './lineage-layout.js';

/** Any smaller, and the labels could not be read. */
const MIN_SCALE = 0.85;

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
    const shape = markup`<g class="${one ? `${one.node.kind} ${one.standing.status}` : 'other'}">
      <rect x="${left}" y="${top}" width="${box.width}" height="${box.height}" rx="4"/>${lines}</g>`;
    return one ? markup`<a href="#node-${name}">${shape}</a>` : shape;
  });
  return markup`<p class="key"><span class="source">Source</span><span class="model">SQL model</span>
    <span class="anova">ANOVA</span><span class="ml">Machine learning</span><span class="other">Other table</span></p>
    <div class="lineage" tabindex="0"><svg viewBox="0 0 ${width} ${height}" width="${width}" height="${height}"
    style="--least: ${Math.round(width * MIN_SCALE)}px" font-size="${FONT_SIZE}">
    ${paths.map((path) => markup`<path d="${path}"/>`)}${nodes}</svg></div>`;
}
