import type { Facts } from '../../../src/tools/report/facts.js';
import type { projectOf } from '../../support/project.js';

/** Facts as if every node were fresh, with no service behind them. `changes` are by node. */
export function factsOf(
  project: ReturnType<typeof projectOf>,
  changes: Record<string, { standing?: object; version?: object; node?: object }> = {},
  runs: object[] = [],
): Facts {
  const nodes = [...project.nodes].map(([name, node]) => {
    const own = changes[name] ?? {};
    const standing = { status: 'fresh', rows: null, reason: null, ...own.standing };
    const version = own.version && {
      builtAt: '2024-05-01T09:30:00Z',
      run: 'r1',
      tables: {},
      audits: [],
      notes: [],
      ...own.version,
    };
    return [name, { node: { ...node, ...own.node }, standing, version, files: [] }] as const;
  });
  return { project, nodes: new Map(nodes), readAt: new Date(), runs } as unknown as Facts;
}

/** The record of a run in which each node was built, from a start and for so many seconds. */
export function runOf(spans: Record<string, [start: number | undefined, seconds: number]>, seconds: number) {
  const nodes = Object.entries(spans).map(([name, [start, seconds]]) => ({
    name,
    status: 'built',
    start,
    seconds,
  }));
  return {
    run: 'r1',
    command: 'run',
    outcome: 'ok',
    startedAt: '2024-05-01T09:30:00Z',
    seconds,
    nodes,
  } as any;
}
