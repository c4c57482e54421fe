import type { Node } from '../nodes/node.js';
import { descendantsOf } from '../project/graph.js';
import type { Project } from '../project/project.js';

/**
 * Visits each node after those of its ancestors that are also given, `threads` at a time. `ml` nodes use no
 * Thrift session: they wait until no other node can run, and then start together so that they can share a batch.
 * If a visit throws, no more begin, and the error is thrown once the others have ended.
 */
export async function walkGraph(
  project: Project,
  nodes: readonly Node[],
  threads: number,
  visit: (node: Node) => Promise<void>,
): Promise<void> {
  const below = new Map(nodes.map(({ name }) => [name, descendantsOf(project, name)]));
  const unfinished = new Set(nodes.map(({ name }) => name));
  const isReady = ({ name }: Node): boolean => ![...unfinished].some((other) => below.get(other)?.has(name));
  const weight = ({ name }: Node): number => below.get(name)?.size ?? 0;
  // Nodes that hold up the most others go first.
  const waiting = new Set([...nodes].sort((a, b) => weight(b) - weight(a)));
  const running = new Map<Node, Promise<void>>();
  const errors: unknown[] = [];

  const begin = (node: Node): void => {
    waiting.delete(node);
    const work = visit(node).catch((error: unknown) => void errors.push(error));
    running.set(
      node,
      work.then(() => void (running.delete(node), unfinished.delete(node.name))),
    );
  };
  const busy = (): number => [...running.keys()].filter(({ kind }) => kind !== 'ml').length;

  while (running.size > 0 || (waiting.size > 0 && errors.length === 0)) {
    const ready = errors.length > 0 ? [] : [...waiting].filter(isReady);
    for (const node of ready) if (node.kind !== 'ml' && busy() < threads) begin(node);
    if (busy() === 0) ready.filter(({ kind }) => kind === 'ml').forEach(begin);
    await Promise.race(running.values());
  }
  if (errors.length > 0) throw errors[0];
}
