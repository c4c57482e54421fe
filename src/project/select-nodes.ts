import { UsageError } from '../errors.js';
import { ancestorsOf, descendantsOf, nodeNamed } from './graph.js';
import type { DeclaredNode } from './node.js';
import type { Project } from './project.js';
import { suggest } from '../suggest.js';

/** dbt's selectors: several are a union, and commas inside one are an intersection. None means every node. */
export function selectNodes<N extends DeclaredNode>(
  project: Project<N>,
  select: readonly string[] = [],
  exclude: readonly string[] = [],
): N[] {
  const union = (selectors: readonly string[]): Set<string> =>
    new Set(
      selectors
        .flatMap((text) => text.split(/\s+/))
        .filter(Boolean)
        .flatMap((one) => intersect(project, one)),
    );
  const wanted = union(select);
  const unwanted = union(exclude);
  if (select.length > 0 && wanted.size === 0 && !select.every((selector) => selector.startsWith('kind:'))) {
    throw new UsageError(`No node matches \`${select.join(' ')}\`.`);
  }
  return [...project.nodes.values()].filter(
    ({ name }) => (select.length === 0 || wanted.has(name)) && !unwanted.has(name),
  );
}

function intersect(project: Project, selector: string): string[] {
  const sets = selector.split(',').map((term) => expand(project, term));
  return [...project.nodes.keys()].filter((name) => sets.every((set) => set.has(name)));
}

function expand(project: Project, term: string): Set<string> {
  const [, up, pattern = '', down] = /^(\d*\+)?([^]*?)(\+\d*)?$/.exec(term) ?? [];
  const depth = (marker: string | undefined): number =>
    marker ? Number(marker.replace('+', '') || Infinity) : 0;
  const names = match(project, pattern).map(({ name }) => name);
  return new Set([
    ...names,
    ...ancestorsOf(project, names, depth(up)),
    ...descendantsOf(project, names, depth(down)),
  ]);
}

function match(project: Project, pattern: string): DeclaredNode[] {
  const nodes = [...project.nodes.values()];
  const [, method, value = ''] = /^(\w+):(.*)$/.exec(pattern) ?? [];
  if (method === 'kind') {
    if (!project.kinds.includes(value))
      throw new UsageError(`\`${pattern}\` names no kind. The kinds are ${project.kinds.join(', ')}.`);
    return nodes.filter(({ kind }) => kind === value);
  }
  if (method === 'tag') {
    const tags = nodes.flatMap((node) => node.tags);
    if (!tags.includes(value))
      throw new UsageError(`No node has the tag \`${value}\`.${suggest(value, tags)}`);
    return nodes.filter((node) => node.tags.includes(value));
  }
  if (method !== undefined)
    throw new UsageError(`\`${method}:\` is not a selector. Use \`tag:\` or \`kind:\`.`);

  const name = pattern.toLowerCase();
  const glob = new RegExp(`^${name.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`);
  const found = nodes.filter(
    (node) =>
      glob.test(node.name) || glob.test(node.name.slice(node.database.length + 1)) || node.database === name,
  );
  return found.length > 0 ? found : [nodeNamed(project, pattern)];
}
