import { Graph, layout } from '@dagrejs/dagre';
import { textWidth } from '../charts/text-width.js';
import type { Facts, NodeFacts } from '../facts.js';
import { markup, type Markup } from '../markup.js';

const FONT_SIZE = 12;
const HEIGHT = 22;

interface Box {
  width: number;
  height: number;
  x?: number;
  y?: number;
}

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
  const width = Math.ceil(Math.max(...names.map((name) => textWidth(labelOf(name), FONT_SIZE)))) + 18;
  const boxes = new Map(names.map((name): [string, Box] => [name, { width, height: HEIGHT }]));

  const graph = new Graph().setGraph({
    rankdir: 'LR',
    nodesep: 5,
    edgesep: 3,
    ranksep: 56,
    marginx: 2,
    marginy: 2,
  });
  for (const [name, box] of boxes) graph.setNode(name, box);
  for (const [from, to] of edges) graph.setEdge(from, to, {});
  layout(graph);

  const centre = (name: string): [number, number] => [
    Math.round(boxes.get(name)?.x ?? 0),
    Math.round(boxes.get(name)?.y ?? 0),
  ];
  const lines = edges.map(([from, to]) => {
    const { points } = graph.edge(from, to) as { points: { x: number; y: number }[] };
    const [[x0, y0], [x1, y1]] = [centre(from), centre(to)];
    // Dagre's points alternate between the gaps and the columns. An edge crosses each column level, between its boxes.
    const lanes = points.slice(1, -1).filter((_, index) => index % 2 === 1);
    const stops = [...lanes.map(({ x, y }) => [Math.round(x), Math.round(y)] as const), [x1, y1] as const];
    const steps = stops.map(([x, y], index) => {
      const [beforeX, beforeY] = stops[index - 1] ?? [x0, y0];
      const middle = (beforeX + x) / 2;
      return `H${beforeX + width / 2}C${middle},${beforeY} ${middle},${y} ${x - width / 2},${y}`;
    });
    return markup`<path d="M${x0 + width / 2},${y0}${steps}"/>`;
  });
  const nodes = names.map((name) => {
    const [x, y] = centre(name);
    const one = facts.nodes.get(name);
    const shape = markup`<g class="${one ? `${one.node.kind} ${one.standing.status}` : 'other'}">
      <rect x="${x - width / 2}" y="${y - HEIGHT / 2}" width="${width}" height="${HEIGHT}" rx="4"/>
      <text x="${x - width / 2 + 9}" y="${y + 4}">${labelOf(name)}</text></g>`;
    return one ? markup`<a href="#node-${name}">${shape}</a>` : shape;
  });
  const size = graph.graph() as { width: number; height: number };
  const [w, h] = [Math.ceil(size.width), Math.ceil(size.height)];
  return markup`<p class="key"><span class="source">Source</span><span class="model">Model</span>
    <span class="anova">ANOVA</span><span class="ml">Machine learning</span><span class="other">Other table</span></p>
    <div class="lineage" tabindex="0"><svg viewBox="0 0 ${w} ${h}" width="${w}" height="${h}" font-size="${FONT_SIZE}">${lines}${nodes}</svg></div>`;
}
