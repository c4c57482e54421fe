/** For each node, by its index: the nodes one step away in one direction. */
export type Links = readonly (readonly number[])[];

export interface Neighbourhood {
  /** All that the node reads, and all that it feeds, directly or not. The nearest come first. */
  upstream: number[];
  downstream: number[];
  /** As many as can be read in one picture, with the node itself. */
  drawn: number[];
  edges: [from: number, to: number][];
  /** For a drawn node: how many of its neighbours on the far side are not drawn. */
  beyond: Map<number, number>;
}

/** On each side of the node. */
const MAX_DRAWN = 30;
/** With more, the picture is a tangle and takes seconds to lay out. */
const MAX_EDGES = 150;

export function reversed(links: Links): Links {
  const back = links.map((): number[] => []);
  links.forEach((targets, from) => targets.forEach((to) => back[to]?.push(from)));
  return back;
}

/** What a node reads and feeds, drawn up to `depth` steps away. */
export function neighbourhoodOf(node: number, parents: Links, children: Links, depth: number): Neighbourhood {
  const up = walk(node, parents);
  const down = walk(node, children);
  const nearest = (steps: Step[]): Step[] =>
    steps.filter(({ distance }) => distance <= depth).slice(0, MAX_DRAWN);
  const before = nearest(up);
  const after = nearest(down);
  const drawn = new Set([node, ...[...before, ...after].map(({ to }) => to)]);

  const all = [...drawn].flatMap((to) =>
    (parents[to] ?? []).filter((from) => drawn.has(from)).map((from): [number, number] => [from, to]),
  );
  const shortest = [
    ...before.map(({ from, to }): [number, number] => [to, from]),
    ...after.map(({ from, to }): [number, number] => [from, to]),
  ];
  const missing = (links: Links, of: number): number =>
    (links[of] ?? []).filter((one) => !drawn.has(one)).length;
  return {
    upstream: up.map(({ to }) => to),
    downstream: down.map(({ to }) => to),
    drawn: [...drawn],
    edges: all.length <= MAX_EDGES ? all : shortest,
    beyond: new Map([
      [node, missing(parents, node) + missing(children, node)],
      ...before.map(({ to }) => [to, missing(parents, to)] as const),
      ...after.map(({ to }) => [to, missing(children, to)] as const),
    ]),
  };
}

interface Step {
  from: number;
  to: number;
  distance: number;
}

/** Breadth first. The list grows while it is read. */
function walk(start: number, links: Links): Step[] {
  const seen = new Set([start]);
  const steps = [{ from: start, to: start, distance: 0 }];
  for (const { to: from, distance } of steps) {
    for (const to of links[from] ?? []) {
      if (!seen.has(to)) steps.push({ from, to, distance: distance + 1 });
      seen.add(to);
    }
  }
  return steps.slice(1);
}
