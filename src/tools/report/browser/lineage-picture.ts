import { markup, type Markup } from '../markup.js';
import { FONT_SIZE, layOut, LINE_HEIGHT, PADDING, type Edge, type Size } from './lineage-layout.js';
import type { Neighbourhood } from './neighbourhood.js';

export interface GraphNode {
  name: string;
  /** What its kind is called. */
  kind: string;
  /** The class that colours it. */
  colour: string;
  status: string;
  /** The indexes of the nodes that it reads. */
  parents: number[];
}

/** A node among its neighbours, after what it reads. Each box links to its node. */
export function drawLineage(
  picked: GraphNode,
  nodes: readonly GraphNode[],
  { drawn, edges, beyond }: Neighbourhood,
  room: Size,
): Markup {
  const database = picked.name.slice(0, picked.name.indexOf('.') + 1);
  const labelOf = (index: number): string => {
    const { name = '', status = '' } = nodes[index] ?? {};
    const more = beyond.get(index) ?? 0;
    const own = name.startsWith(database) ? name.slice(database.length) : name;
    const isTroubled = status !== 'fresh' && status !== '';
    return [own, isTroubled && `(${status})`, more > 0 && `+${more}`].filter(Boolean).join(' ');
  };
  const { boxes, paths, x, y, width, height } = layOut(
    new Map(drawn.map((index) => [String(index), labelOf(index)])),
    edges.map(([from, to]): Edge => [String(from), String(to)]),
    room,
  );

  const shapes = [...boxes].map(([index, box]) => {
    const node = nodes[Number(index)];
    const left = Math.round(box.x - box.width / 2);
    const top = Math.round(box.y - box.height / 2);
    const lines = box.lines.map(
      (line, row) =>
        markup`<text x="${left + PADDING}" y="${top + 2 + (row + 1) * LINE_HEIGHT}">${line}</text>`,
    );
    return markup`<a href="#node-${node?.name}" class="${node?.colour} ${node?.status}${node === picked && ' picked'}">
      <title>${node?.name}</title><rect x="${left}" y="${top}" width="${box.width}" height="${box.height}" rx="4"/>${lines}</a>`;
  });
  return markup`<svg viewBox="${x} ${y} ${width} ${height}" width="${width}" height="${height}" font-size="${FONT_SIZE}">
    ${paths.map((path) => markup`<path d="${path}"/>`)}${shapes}</svg>`;
}
