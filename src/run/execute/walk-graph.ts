import type { Node } from '../../nodes/node.js';
import { ancestorsOf, childrenOf } from '../../project/graph.js';
import type { Project } from '../../project/project.js';

type Graph = Pick<Project, 'parents'>;

/** In a chain of nodes, one that runs in a batch counts as this many, since it takes far longer than a query. */
const BATCH_LENGTH = 10;

/**
 * Visits each node after those of its ancestors that are also given, `threads` at a time. Nodes that run in a batch use
 * no Thrift session: they wait until no node that feeds one of them can run, and then start together so that they can
 * share a batch, while the other nodes go on.
 * If a visit throws, no more begin, and the error is thrown once the others have ended.
 */
export async function walkGraph(
  graph: Graph,
  nodes: readonly Node[],
  threads: number,
  visit: (node: Node) => Promise<void>,
): Promise<void> {
  const ready = new ReadyNodes(graph, nodes);
  const running = new Map<Node, Promise<void>>();
  const errors: unknown[] = [];

  const begin = (node: Node): void => {
    const work = visit(node).catch((error: unknown) => void errors.push(error));
    const ended = work.then(() => {
      running.delete(node);
      ready.finish(node.name);
    });
    running.set(node, ended);
  };
  const inSessions = (): number => [...running.keys()].filter(({ runsInBatch }) => !runsInBatch).length;
  const isFeeding = (node: Node): boolean => !node.runsInBatch && ready.feeders.has(node.name);

  for (;;) {
    if (errors.length === 0) {
      ready.forSessions.splice(0, threads - inSessions()).forEach(begin);
      if (ready.forBatches.length > 0 && ![...running.keys(), ...ready.forSessions].some(isFeeding))
        ready.forBatches.splice(0).forEach(begin);
    }
    if (running.size === 0) break;
    await Promise.race(running.values());
  }
  if (errors.length > 0) throw errors[0];
}

/** The given nodes whose ancestors have all finished. Those with the longest chain behind them come first. */
class ReadyNodes {
  readonly forSessions: Node[] = [];
  readonly forBatches: Node[] = [];
  /** The nodes that those in batches read, directly or not. */
  readonly feeders: ReadonlySet<string>;
  private readonly given: Map<string, Node>;
  private readonly unfinishedParents: Map<string, number>;
  private readonly chainLengths = new Map<string, number>();

  constructor(
    private readonly graph: Graph,
    nodes: readonly Node[],
  ) {
    this.given = new Map(nodes.map((node) => [node.name, node]));
    this.feeders = ancestorsOf(
      graph,
      nodes.filter(({ runsInBatch }) => runsInBatch).map(({ name }) => name),
    );
    this.unfinishedParents = new Map([...graph.parents].map(([name, parents]) => [name, parents.length]));
    // The graph has each node after its parents.
    for (const name of [...graph.parents.keys()].reverse()) {
      const longest = this.childrenOf(name).reduce(
        (most, child) => Math.max(most, this.chainLength(child)),
        0,
      );
      this.chainLengths.set(name, longest + (this.given.get(name)?.runsInBatch ? BATCH_LENGTH : 1));
    }
    this.release([...graph.parents].filter(([, parents]) => parents.length === 0).map(([name]) => name));
  }

  finish(name: string): void {
    this.release(this.freedBy(name));
  }

  /** A node that was not given finishes at once. The list grows while it is read. */
  private release(names: string[]): void {
    for (const name of names) {
      const node = this.given.get(name);
      if (node) this.enqueue(node);
      else names.push(...this.freedBy(name));
    }
  }

  private freedBy(name: string): string[] {
    return this.childrenOf(name).filter((child) => {
      const left = (this.unfinishedParents.get(child) ?? 0) - 1;
      this.unfinishedParents.set(child, left);
      return left === 0;
    });
  }

  private enqueue(node: Node): void {
    const queue = node.runsInBatch ? this.forBatches : this.forSessions;
    const length = this.chainLength(node.name);
    queue.splice(queue.findLastIndex(({ name }) => this.chainLength(name) >= length) + 1, 0, node);
  }

  private childrenOf(name: string): readonly string[] {
    return childrenOf(this.graph).get(name) ?? [];
  }

  private chainLength(name: string): number {
    return this.chainLengths.get(name) ?? 0;
  }
}
