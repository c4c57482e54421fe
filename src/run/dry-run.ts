import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { secondsSince, type NodeResult, type RunOptions, type RunResult } from './result.js';
import { projectStatus } from './status.js';

/** What a run would do, in the shape of a run's result. */
export async function dryRun(
  warehouse: ProjectWarehouse<Node>,
  nodes: readonly Node[],
  { signal, force }: RunOptions,
): Promise<RunResult> {
  const started = performance.now();
  const standing = await projectStatus(warehouse, signal, { nodes, force });
  const results = standing.nodes.map(
    ({ name, kind, status, rows, reason, outdated, unaudited }): NodeResult => {
      const common = { name, kind, rows, seconds: 0 };
      if (outdated !== null)
        return { ...common, status: 'built', message: `would be built: ${outdated}`, reason: outdated };
      if (unaudited !== undefined)
        return {
          ...common,
          status: 'unchanged',
          message: `would be audited: ${unaudited}`,
          reason: unaudited,
        };
      return status === 'no-data'
        ? { ...common, status, message: reason }
        : { ...common, status: 'unchanged', message: null };
    },
  );
  return {
    run: '',
    ok: true,
    dryRun: true,
    seconds: secondsSince(started),
    migrations: standing.pendingMigrations,
    nodes: results,
  };
}
