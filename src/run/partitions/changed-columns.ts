import { FarehouseError } from '../../errors.js';
import { mainTable } from '../../project/node.js';
import {
  isPartitioned,
  type Column,
  type PartitionedTable,
  type TableVersion,
} from '../../warehouse/version.js';
import type { Plan } from '../plan/planner.js';
import { inOrder } from './partition-outcome.js';
import { periodsPastKeep, type QueryPlan } from './plan-by-query.js';
import type { QueryNode } from './published-partitions.js';

/**
 * Partitions with other columns can stay beside the new ones, but not those of another type or grain, nor a table
 * that had no partitions. Then the table is replaced in one step, once all its periods are built.
 */
export function tableToBuildOn(
  node: QueryNode,
  plan: Plan,
  todo: QueryPlan,
  columns: Column[],
): { start: PartitionedTable; isReplacing: boolean } {
  const { own } = todo;
  const published = plan.published?.tables[mainTable(node)];
  const isOtherShape = own.segments.length === 0 && (published?.segments.length ?? 0) > 0;
  const change = isOtherShape ? 'Its partitioning changed' : findRetyped(own, columns);
  if (change === undefined) return { start: { ...own, columns }, isReplacing: false };

  if (node.partitioning.snapshot) requireNoEndedSnapshot(published, todo, change);
  else requireAllPeriods(node, todo, change);
  const layout = { ...own.layout, stores: {} };
  return { start: { columns, segments: [], expired: own.expired, layout }, isReplacing: true };
}

function findRetyped({ layout }: PartitionedTable, columns: readonly Column[]): string | undefined {
  const stored = Object.values(layout.stores).flat();
  for (const { name, type } of columns) {
    const other = stored.find(
      (column) => column.name.toLowerCase() === name.toLowerCase() && column.type !== type,
    );
    if (other) return `The type of \`${name}\` changed from ${other.type} to ${type}`;
  }
  return undefined;
}

function requireNoEndedSnapshot(
  published: TableVersion | undefined,
  { build }: QueryPlan,
  change: string,
): void {
  if (!published || !isPartitioned(published)) return;
  if (published.segments.every(({ partition }) => partition.period === build[0]?.period)) return;
  throw new FarehouseError(
    `${change}, and the ended periods of a snapshot cannot be built again. Undo that, or give the new form a file of its own.`,
  );
}

function requireAllPeriods(
  node: QueryNode,
  { own, build, remove, unnamed, forecast }: QueryPlan,
  change: string,
): void {
  const pastKeep = periodsPastKeep(node, own.segments, forecast.reached);
  const covered = new Set([...build.map(({ period }) => period), ...remove, ...pastKeep]);
  const published = own.segments.map(({ partition }) => partition.period);
  const left = own.segments.length > 0 ? published.filter((period) => !covered.has(period)) : unnamed;
  if (left.length === 0) return;
  const all = inOrder([...left, ...covered]).map(forecast.periods.label);
  throw new FarehouseError(
    `${change}, so all its periods must be built again together. Run with --force --from ${all[0]} --to ${all.at(-1)}.`,
  );
}
