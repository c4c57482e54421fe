import { textWidth } from '../charts/text-width.js';
import { Graph, layout } from './dagre.js';

export const FONT_SIZE = 12;
export const LINE_HEIGHT = 14;
export const PADDING = 7;
const MAX_TEXT_WIDTH = 150;
const MARGIN = 2;

export interface Size {
  width: number;
  height: number;
}

interface Point {
  x: number;
  y: number;
}

/** Its point is its centre. */
export interface Box extends Size, Point {
  lines: string[];
}

/** Its point is its top left corner. */
export interface Layout extends Size, Point {
  boxes: ReadonlyMap<string, Box>;
  /** An SVG path for each edge. */
  paths: string[];
}

export type Edge = readonly [from: string, to: string];

/** Lays a graph out from left to right, or from top to bottom if more of it then shows in `room`. */
export function layOut(labels: ReadonlyMap<string, string>, edges: readonly Edge[], room: Size): Layout {
  const shown = ({ width, height }: Size): number =>
    Math.min(1, room.width / width) * Math.min(1, room.height / height);
  const across = arrange(labels, edges, 'LR');
  if (across.width <= room.width) return across;
  const down = arrange(labels, edges, 'TB');
  return shown(down) > shown(across) ? down : across;
}

function arrange(labels: ReadonlyMap<string, string>, edges: readonly Edge[], rankdir: 'LR' | 'TB'): Layout {
  const boxes = new Map([...labels].map(([name, label]) => [name, boxFor(label)]));
  const ranksep = rankdir === 'LR' ? 40 : 26;
  const graph = new Graph().setGraph({ rankdir, ranksep, nodesep: 8, edgesep: 6 });
  for (const [name, box] of boxes) graph.setNode(name, box);
  for (const [from, to] of edges) graph.setEdge(from, to, {});
  layout(graph);

  const routes = edges.map(([from, to]) => {
    // Dagre's points alternate between the gaps and the ranks. An edge crosses each rank straight, between its boxes.
    const lanes = graph
      .edge(from, to)
      .points.slice(1, -1)
      .filter((_, index) => index % 2 === 1);
    return [boxes.get(from), ...lanes, boxes.get(to)].filter((stop) => stop !== undefined);
  });
  const placed = [...boxes.values()];
  const paths = routes.map((stops) => pathThrough(stops, placed, rankdir));
  return { boxes, paths, ...boundsOf([...placed, ...routes.flat()]) };
}

/** Dagre's own size leaves out an edge that passes outside all the boxes. */
function boundsOf(shapes: readonly (Point & Partial<Size>)[]): Point & Size {
  const xs = shapes.flatMap(({ x, width = 0 }) => [x - width / 2 - MARGIN, x + width / 2 + MARGIN]);
  const ys = shapes.flatMap(({ y, height = 0 }) => [y - height / 2 - MARGIN, y + height / 2 + MARGIN]);
  const x = Math.floor(Math.min(...xs));
  const y = Math.floor(Math.min(...ys));
  return { x, y, width: Math.ceil(Math.max(...xs)) - x, height: Math.ceil(Math.max(...ys)) - y };
}

/** From centre to centre, since the boxes are drawn over it. It bends only in the gaps between ranks. */
function pathThrough(stops: readonly Point[], boxes: readonly Box[], rankdir: 'LR' | 'TB'): string {
  const [along, aside, length] =
    rankdir === 'LR' ? (['x', 'y', 'width'] as const) : (['y', 'x', 'height'] as const);
  const at = (main: number, cross: number): string =>
    (rankdir === 'LR' ? [main, cross] : [cross, main]).map(Math.round).join();
  const halfRank = (stop: Point): number =>
    Math.max(
      0,
      ...boxes.filter((box) => Math.abs(box[along] - stop[along]) < 1).map((box) => box[length] / 2),
    );
  const steps = stops.map((stop, index) => {
    const before = stops[index - 1];
    if (!before) return `M${at(stop[along], stop[aside])}`;
    const leaves = before[along] + halfRank(before);
    const enters = stop[along] - halfRank(stop);
    const middle = (leaves + enters) / 2;
    const bend = `C${at(middle, before[aside])} ${at(middle, stop[aside])} ${at(enters, stop[aside])}`;
    return `L${at(leaves, before[aside])}${bend}L${at(stop[along], stop[aside])}`;
  });
  return steps.join('');
}

function boxFor(label: string): Box {
  const lines: string[] = [];
  for (const word of label.split(/(?<=[_. ])/)) {
    const last = lines.at(-1);
    if (last !== undefined && textWidth(last + word, FONT_SIZE) <= MAX_TEXT_WIDTH)
      lines[lines.length - 1] = last + word;
    else lines.push(word);
  }
  const width = Math.ceil(Math.max(...lines.map((line) => textWidth(line, FONT_SIZE)))) + 2 * PADDING;
  return { lines, width, height: lines.length * LINE_HEIGHT + 10, x: 0, y: 0 };
}
