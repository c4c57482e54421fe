import { UsageError } from '../errors.js';
import type { DeclaredNode } from './node.js';
import type { Project } from './project.js';
import { describeAt, errorAt } from './source-file.js';
import { suggest } from '../suggest.js';

type Graph<N extends DeclaredNode = DeclaredNode> = Pick<Project<N>, 'nodes' | 'publishers' | 'parents'>;

/** Links nodes by the tables they read. Refuses two makers of one table, and cycles. */
export function buildGraph<N extends DeclaredNode>(nodes: readonly N[]): Graph<N> {
  const publishers = new Map<string, N>();
  for (const node of nodes) {
    for (const table of new Set([node.name, ...node.tables])) {
      const other = publishers.get(table);
      if (other)
        throw new UsageError(
          `${node.file.path}:1  ${table} is also made by ${other.file.path}. Rename one of them.`,
        );
      publishers.set(table, node);
    }
  }

  const sorted = new Map<string, N>();
  const parents = new Map<string, string[]>();
  const visit = (node: N, trail: readonly string[]): void => {
    if (sorted.has(node.name)) return;
    const names = new Set<string>();
    for (const { table, offset } of node.reads) {
      const parent = publishers.get(table);
      if (!parent) continue;
      if (trail.includes(parent.name)) {
        const cycle = [...trail.slice(trail.indexOf(parent.name)), parent.name].join(' -> ');
        throw errorAt(node.file, offset, `These read each other in a cycle: ${cycle}.`);
      }
      visit(parent, [...trail, parent.name]);
      names.add(parent.name);
    }
    sorted.set(node.name, node);
    parents.set(node.name, [...names]);
  };
  for (const node of nodes) visit(node, [node.name]);
  return { nodes: sorted, publishers, parents };
}

/** The databases that hold a node. */
export function databasesOf({ nodes }: Graph): Set<string> {
  return new Set([...nodes.values()].map(({ database }) => database));
}

export function ancestorsOf({ parents }: Graph, name: string, depth = Infinity): Set<string> {
  return reach(name, depth, (node) => parents.get(node) ?? []);
}

export function descendantsOf({ parents }: Graph, name: string, depth = Infinity): Set<string> {
  return reach(name, depth, (node) =>
    [...parents].filter(([, names]) => names.includes(node)).map(([child]) => child),
  );
}

function reach(start: string, depth: number, next: (name: string) => readonly string[]): Set<string> {
  const found = new Set<string>();
  for (let edge = [start], step = 0; edge.length > 0 && step < depth; step++) {
    edge = [...new Set(edge.flatMap(next))].filter((name) => !found.has(name));
    edge.forEach((name) => found.add(name));
  }
  return found;
}

/** The node with this name. Any other name is wrong usage. */
export function nodeNamed<N extends DeclaredNode>({ nodes, publishers }: Graph<N>, name: string): N {
  const node = publishers.get(name.toLowerCase());
  if (node) return node;
  const inAnyDatabase = [...nodes.keys()].find((known) => known.endsWith(`.${name}`));
  const hint = inAnyDatabase ? ` Did you mean \`${inAnyDatabase}\`?` : suggest(name, nodes.keys());
  throw new UsageError(`The project has no node \`${name}\`.${hint}`);
}

/** Says at the user's own line that a table is neither a node nor on the server. */
export function describeMissingTable({ publishers }: Graph, node: DeclaredNode, table: string): string {
  const offset = node.reads.find((read) => read.table === table)?.offset ?? 0;
  return describeAt(node.file, offset, `There is no table ${table}.${suggest(table, publishers.keys())}`);
}
