import { textWidth } from '../charts/text-width.js';
import { Graph, layout } from './dagre.js';

export const FONT_SIZE = 11.5;
export const LINE_HEIGHT = 13;
export const PADDING = 6;
const PAGE_WIDTH = 1070;
const MIN_BOX_WIDTH = 92;
const MIN_GAP = 26;

export interface Box {
  lines: string[];
  width: number;
  height: number;
  /** Of its centre. */
  x: number;
  y: number;
}

export interface Layout {
  boxes: ReadonlyMap<string, Box>;
  /** An SVG path for each edge. */
  paths: string[];
  width: number;
  height: number;
}

type Edge = readonly [from: string, to: string];

/** Lays a graph out from left to right. One too long for the page gets narrower boxes, with their labels wrapped. */
export function layOut(labels: ReadonlyMap<string, string>, edges: readonly Edge[]): Layout {
  const roomy = arrange(labels, edges, Infinity, 2 * MIN_GAP);
  if (roomy.width <= PAGE_WIDTH) return roomy;
  const columns = new Set([...roomy.boxes.values()].map(({ x }) => x)).size;
  return arrange(labels, edges, Math.max(MIN_BOX_WIDTH, PAGE_WIDTH / columns - MIN_GAP), MIN_GAP);
}

function arrange(
  labels: ReadonlyMap<string, string>,
  edges: readonly Edge[],
  maxWidth: number,
  gap: number,
): Layout {
  const wrapped = [...labels].map(([name, label]) => ({ name, lines: wrap(label, maxWidth - 2 * PADDING) }));
  const widths = wrapped.flatMap(({ lines }) => lines.map((line) => textWidth(line, FONT_SIZE)));
  const width = Math.ceil(Math.max(...widths)) + 2 * PADDING;
  const boxes = new Map(
    wrapped.map(({ name, lines }): [string, Box] => [
      name,
      { lines, width, height: lines.length * LINE_HEIGHT + 8, x: 0, y: 0 },
    ]),
  );

  const graph = new Graph().setGraph({
    rankdir: 'LR',
    nodesep: 5,
    edgesep: 3,
    ranksep: gap,
    marginx: 2,
    marginy: 2,
  });
  for (const [name, box] of boxes) graph.setNode(name, box);
  for (const [from, to] of edges) graph.setEdge(from, to, {});
  layout(graph);

  const paths = edges.map(([from, to]) => {
    const { points } = graph.edge(from, to);
    // Dagre's points alternate between the gaps and the columns. An edge crosses each column level, between its boxes.
    const lanes = points.slice(1, -1).filter((_, index) => index % 2 === 1);
    const stops = [boxes.get(from), ...lanes, boxes.get(to)].map((stop) => ({
      x: Math.round(stop?.x ?? 0),
      y: Math.round(stop?.y ?? 0),
    }));
    const steps = stops.map(({ x, y }, index) => {
      const before = stops[index - 1];
      if (!before) return `M${x + width / 2},${y}`;
      const middle = (before.x + x) / 2;
      return `H${before.x + width / 2}C${middle},${before.y} ${middle},${y} ${x - width / 2},${y}`;
    });
    return steps.join('');
  });
  const size = graph.graph();
  return { boxes, paths, width: Math.ceil(size.width), height: Math.ceil(size.height) };
}

function wrap(label: string, maxWidth: number): string[] {
  const lines: string[] = [];
  for (const word of label.split(/(?<=[_. ])/)) {
    const last = lines.at(-1);
    if (last !== undefined && textWidth(last + word, FONT_SIZE) <= maxWidth)
      lines[lines.length - 1] = last + word;
    else lines.push(word);
  }
  return lines;
}
