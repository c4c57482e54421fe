import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { deferredResult, type Deferral } from './defer/deferral.js';
import {
  isOk,
  secondsSince,
  type NodeResult,
  type PartitionResults,
  type RunOptions,
  type RunResult,
} from './result.js';
import { projectStatus, type NodeStanding } from './status.js';

/** What a run would do, in the shape of a run's result. */
export async function dryRun(
  warehouse: ProjectWarehouse<Node>,
  nodes: readonly Node[],
  { signal, force, from, to, deferral }: RunOptions & { deferral?: Deferral },
): Promise<RunResult> {
  const started = performance.now();
  const own = nodes.filter(({ name }) => !deferral?.nodes.has(name));
  const standing = await projectStatus(warehouse, signal, { nodes: own, force, from, to, deferral });
  // A migration may make what is missing.
  const isSettled = standing.pendingMigrations.length === 0;
  const results = new Map(
    standing.nodes.map((node) => [node.name, toResult(isSettled ? node : { ...node, refusal: undefined })]),
  );
  const resultOf = (node: Node): NodeResult | undefined => {
    const deferred = deferral?.nodes.get(node.name);
    return deferred ? deferredResult(node, deferred) : results.get(node.name);
  };
  return {
    run: '',
    ok: [...results.values()].every(isOk),
    dryRun: true,
    seconds: secondsSince(started),
    migrations: standing.pendingMigrations,
    nodes: nodes.flatMap((node) => resultOf(node) ?? []),
  };
}

function toResult({
  name,
  kind,
  status,
  rows,
  reason,
  outdated,
  unaudited,
  refusal,
  partitions,
  path,
}: NodeStanding): NodeResult {
  const common = { name, kind, rows, seconds: 0, path, partitions: partitions && asResults(partitions) };
  if (refusal !== undefined) return { ...common, status: 'failed', message: `would fail: ${refusal}` };
  if (outdated !== null) {
    const message = [`would be built: ${outdated}`, partitions?.planned].filter(Boolean).join('; ');
    return { ...common, status: 'built', message, reason: outdated };
  }
  if (unaudited !== undefined)
    return { ...common, status: 'unchanged', message: `would be audited: ${unaudited}`, reason: unaudited };
  if (status === 'no-data' || status === 'waiting') return { ...common, status, message: reason };
  return { ...common, status: 'unchanged', message: null };
}

function asResults({ built, outdated, waiting, removed }: PartitionResults): PartitionResults {
  return { built, failed: [], outdated, waiting, removed };
}
