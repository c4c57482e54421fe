import { UsageError } from '../errors.js';
import { suggest } from '../suggest.js';
import type { DeclaredNode } from './node.js';
import type { Project } from './project.js';
import { describeAt, errorAt } from './source-file.js';

type Graph<N extends DeclaredNode = DeclaredNode> = Pick<Project<N>, 'nodes' | 'publishers' | 'parents'>;
type Edges = Project['parents'];

/** Links nodes by the tables they read. Refuses two makers of one table, and cycles. */
export function buildGraph<N extends DeclaredNode>(nodes: readonly N[]): Graph<N> {
  const publishers = findPublishers(nodes);
  const sorted = sortByDependency(nodes, publishers);
  const parents = new Map<string, string[]>();
  for (const { name, reads } of sorted.values())
    parents.set(name, [...new Set(reads.flatMap(({ table }) => publishers.get(table)?.name ?? []))]);
  return { nodes: sorted, publishers, parents };
}

function findPublishers<N extends DeclaredNode>(nodes: readonly N[]): Map<string, N> {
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
  return publishers;
}

/** Depth first, on a stack of its own, since a chain of nodes can be longer than the call stack is deep. */
function sortByDependency<N extends DeclaredNode>(
  nodes: readonly N[],
  publishers: ReadonlyMap<string, N>,
): Map<string, N> {
  const sorted = new Map<string, N>();
  const entered = new Set<N>();
  for (const start of nodes) {
    const trail = [start];
    for (let node = trail.at(-1); node; node = trail.at(-1)) {
      entered.add(node);
      const read = node.reads.find(({ table }) => {
        const parent = publishers.get(table);
        return parent && !sorted.has(parent.name);
      });
      const parent = read && publishers.get(read.table);
      if (!parent) {
        sorted.set(node.name, node);
        trail.pop();
      } else if (entered.has(parent)) {
        const cycle = [...trail.slice(trail.indexOf(parent)), parent].map(({ name }) => name).join(' -> ');
        throw errorAt(node.file, read.offset, `These read each other in a cycle: ${cycle}.`);
      } else {
        trail.push(parent);
      }
    }
  }
  return sorted;
}

/** The databases that hold a node. */
export function databasesOf({ nodes }: Graph): Set<string> {
  return new Set([...nodes.values()].map(({ database }) => database));
}

const reversed = new WeakMap<Edges, Edges>();

/** The names of the nodes that read each node. */
export function childrenOf({ parents }: Pick<Graph, 'parents'>): Edges {
  const known = reversed.get(parents);
  if (known) return known;
  const children = new Map<string, string[]>([...parents.keys()].map((name) => [name, []]));
  for (const [child, names] of parents) for (const name of names) children.get(name)?.push(child);
  reversed.set(parents, children);
  return children;
}

/** All that these nodes read, directly or not. */
export function ancestorsOf(
  { parents }: Pick<Graph, 'parents'>,
  names: string | readonly string[],
  depth = Infinity,
): Set<string> {
  return reach(parents, [names].flat(), depth);
}

/** All that reads these nodes, directly or not. */
export function descendantsOf(
  graph: Pick<Graph, 'parents'>,
  names: string | readonly string[],
  depth = Infinity,
): Set<string> {
  return reach(childrenOf(graph), [names].flat(), depth);
}

function reach(edges: Edges, start: readonly string[], depth: number): Set<string> {
  const found = new Set<string>();
  for (let front = start, step = 0; front.length > 0 && step < depth; step++) {
    front = [...new Set(front.flatMap((name) => edges.get(name) ?? []))].filter((name) => !found.has(name));
    front.forEach((name) => found.add(name));
  }
  return found;
}

/**
 * A function that gives the ancestors of a node that pass a test, at most `limit` of them. Each node is tested once,
 * so ask about a node only when its ancestors' answers are final.
 */
export function ancestorFinder(
  { parents }: Pick<Graph, 'parents'>,
  test: (name: string) => boolean,
  limit: number,
): (name: string) => string[] {
  /** For each node: those of itself and its ancestors that pass. */
  const found = new Map<string, string[]>();
  const above = (name: string): string[] =>
    [...new Set(parents.get(name)?.flatMap((parent) => found.get(parent) ?? []))].slice(0, limit);
  return (name) => {
    const stack = [...(parents.get(name) ?? [])];
    for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
      const unknown = parents.get(top)?.filter((parent) => !found.has(parent)) ?? [];
      stack.push(...unknown);
      if (unknown.length > 0) continue;
      if (!found.has(top)) found.set(top, test(top) ? [...above(top), top] : above(top));
      stack.pop();
    }
    return above(name);
  };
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
  const read = node.reads.find((each) => each.table === table);
  const own = table.slice(table.indexOf('.') + 1);
  const ctes = read?.ctes?.filter((name) => name !== own) ?? [];
  const hint = suggest(own, ctes) || suggest(table, publishers.keys());
  return describeAt(node.file, read?.offset ?? 0, `There is no table ${table}.${hint}`);
}
