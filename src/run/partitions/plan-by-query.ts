import { isDeepStrictEqual } from 'node:util';
import type { Node } from '../../nodes/node.js';
import type { Period } from '../../periods.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { mainTable } from '../../project/node.js';
import { partitionedInputs } from '../../project/partitioned-inputs.js';
import { OWN_PERIOD } from '../../project/partitioning.js';
import type { Catalog } from '../../warehouse/catalog.js';
import { isPartitioned, type PartitionedTable } from '../../warehouse/version.js';
import { counted, plural } from '../../wording.js';
import { fingerprintOf } from '../plan/fingerprint.js';
import type { Plan } from '../plan/planner.js';
import type { RunOptions } from '../result.js';
import type { PeriodIndex } from './period-index.js';
import { planPeriods, type PeriodPlan, type WindowedInput } from './plan-periods.js';
import {
  lostPeriods,
  namedPeriods,
  periodsFor,
  startingTable,
  type QueryNode,
} from './published-partitions.js';

export interface Surroundings {
  warehouse: ProjectWarehouse<Node>;
  catalog: Catalog;
  options: Pick<RunOptions, 'from' | 'to' | 'force'>;
  now: number;
  signal: AbortSignal;
  /** Undefined for a table that has not been published as a partitioned one. */
  indexOf: (table: string) => PeriodIndex | undefined;
}

export interface QueryPlan extends PeriodPlan {
  own: PartitionedTable;
  inputs: WindowedInput[];
  lost: Set<Period>;
}

/** The plan for a node whose partitions each come from a query. Undefined while an input has no partitions to go by. */
export async function planByQuery(
  node: QueryNode,
  plan: Plan,
  around: Surroundings,
): Promise<QueryPlan | undefined> {
  const { warehouse, catalog, options, now, signal } = around;
  const { partitioning } = node;
  const windows = partitioning.windows ?? {};
  const inputs: WindowedInput[] = [];
  for (const table of partitionedInputs(node, warehouse.project.publishers).sort()) {
    const index = around.indexOf(table);
    if (!index) return undefined;
    inputs.push({ table, window: windows[table] ?? OWN_PERIOD, index });
  }

  const periods = periodsFor(node, plan.basis);
  const own = startingTable(node, plan.published, periods, partitioning.snapshot ? 'empty' : 'missing');
  const lost = await lostPeriods(warehouse, catalog, own, signal);
  const question = {
    partitioning,
    own,
    ownWindow: windows[node.name],
    inputs,
    common: commonFingerprint(plan, inputs, now),
    lost,
    now,
    named: namedPeriods(options, periods),
    force: options.force ?? false,
  };
  return { ...planPeriods(question), own, inputs, lost };
}

/** An unpartitioned input counts for every period, and so does the clock. */
function commonFingerprint(
  { basis, volatile }: Plan,
  windowed: readonly WindowedInput[],
  now: number,
): string {
  const whole = Object.entries(basis.inputs).filter(
    ([name]) => !windowed.some(({ table }) => table === name),
  );
  const clock: Record<string, string> = volatile === undefined ? {} : { clock: String(now) };
  return fingerprintOf({ ...basis, inputs: { ...Object.fromEntries(whole), ...clock } });
}

/** Why the node is to get a new version, if it is. */
export function whyWork(
  node: QueryNode,
  plan: Plan,
  todo: QueryPlan,
  { force }: Surroundings['options'],
): string | undefined {
  const table = plan.published?.tables[mainTable(node)];
  const changes = todo.build.length + todo.remove.length;
  if (changes > 0)
    return (
      plan.reason ??
      (force ? 'it was forced' : `${counted(changes, 'period')} of it ${plural(changes, 'is', 'are')} due`)
    );
  if (!table || !isPartitioned(table)) return plan.reason ?? 'it has never been built';
  if (plan.lost !== undefined) return plan.lost;
  if (table.segments.length === 0 && plan.reason !== undefined) return plan.reason;
  const { layout } = table;
  const isSame = isDeepStrictEqual(layout.comments, todo.own.layout.comments) && layout.first === todo.first;
  return isSame && periodsPastKeep(node, table.segments).length === 0 ? undefined : 'its settings changed';
}

export function periodsPastKeep(
  { partitioning: { keep = Infinity } }: QueryNode,
  segments: PartitionedTable['segments'],
  newest = segments.at(-1)?.partition.period ?? 0,
): Period[] {
  return segments.map(({ partition }) => partition.period).filter((period) => period <= newest - keep);
}
