import pLimit from 'p-limit';
import type { FoundTable } from '../../nodes/build.js';
import { describePeriods, type Period } from '../../periods.js';
import { describeAt } from '../../project/source-file.js';
import { periodsOf } from '../../warehouse/partitions/store.js';
import { mainTable } from '../../project/node.js';
import { NO_PERIOD_DUE, type PartitionedTable } from '../../warehouse/version.js';
import { plural } from '../../wording.js';
import { buildContext } from '../execute/make-version.js';
import { waitFor } from '../execute/obstacles.js';
import { commentOn } from '../execute/publish-version.js';
import type { NodeRun, Outcome } from '../execute/run.js';
import type { Plan } from '../plan/planner.js';
import { PartitionBuild, requireFewEnough } from './partition-build.js';
import { emptyReport, inOrder, partitionOutcome, toResults } from './partition-outcome.js';
import {
  hasNewLayout,
  isIn,
  planByFinding,
  type FindingPlan,
  type FoundPartition,
} from './plan-by-finding.js';
import type { FindingNode } from './published-partitions.js';

const PERIODS_PER_BATCH = 100;

/** For a node whose partitions someone else writes: publishes those that are ready and sound, where they lie. */
export async function refreshByFinding(work: NodeRun, node: FindingNode, plan: Plan): Promise<Outcome> {
  const { warehouse, catalog, options, lock } = work.run;
  const todo = await planByFinding(node, plan, {
    warehouse,
    catalog,
    options,
    now: lock.now(),
    signal: lock.signal,
  });
  const { outdated, waiting } = todo;
  const idle = { ...emptyReport(periodsOf(todo.own.layout)), outdated, waiting };
  const awaited = plan.observed?.awaited;
  if (awaited !== undefined)
    return failIfLate(work, node, todo, { ...waitFor(work, awaited), partitions: toResults(idle) });

  const reason = todo.reason ?? plan.auditReason;
  const build = reason === undefined ? undefined : await publishFound(work, node, plan, { todo, reason });
  await commentOn(work);
  const done = build && {
    built: inOrder(build.built),
    removed: inOrder(build.removed).filter((period) => !build.failed.has(period)),
    failed: build.failed,
  };
  return failIfLate(work, node, todo, partitionOutcome(work, { ...idle, ...done }, { reason }));
}

async function publishFound(
  work: NodeRun,
  node: FindingNode,
  plan: Plan,
  { todo, reason }: { todo: FindingPlan; reason: string },
): Promise<PartitionBuild> {
  const { own, added, removed, bounds } = todo;
  requireFewEnough(work, added, periodsOf(own.layout));
  work.run.emit({ type: 'node-start', name: node.name, reason });
  const sound = added.map(({ found }) => found).filter(({ fault }) => fault === undefined);
  const isKept = !todo.isRedefined || sound.length === 0;
  const table = await node.openFound(buildContext(work, plan), sound, isKept ? own.columns : []);
  const build = await PartitionBuild.open(work, plan, tableToBuildOn(todo, table), table.stored);
  build.parts = { noData: NO_PERIOD_DUE, notes: plan.observed?.notes ?? [] };

  const hasOtherTable =
    own.segments.length === 0 && (plan.published?.tables[mainTable(node)]?.segments.length ?? 0) > 0;
  const isReplacing = todo.isRedefined || hasOtherTable;
  for (const period of removed) {
    if (isIn(bounds, period)) build.withdraw(period);
    else build.remove(period);
  }
  // The newest are wanted soonest.
  for (let end = added.length; end > 0; end -= PERIODS_PER_BATCH) {
    await addPartitions(work, build, table, added.slice(Math.max(0, end - PERIODS_PER_BATCH), end));
    if (!isReplacing && end > PERIODS_PER_BATCH) await build.publishIfDue();
  }
  const wasPublished = ({ partition }: PartitionedTable['segments'][number]): boolean =>
    build.failed.has(partition.period);
  if (isReplacing && (hasOtherTable ? build.failed.size > 0 : own.segments.some(wasPublished)))
    throw build.notReplaced([]);
  await build.auditOthers();

  if (isReplacing || !plan.published || build.built.length + build.removed.length > 0) await build.publish();
  else if (build.failed.size === 0 || plan.lost !== undefined || hasNewLayout(node, plan, todo))
    await build.publish({ amends: true, hasSameRows: plan.sameDefinition });
  return build;
}

/** When the files are read in another way, every partition is withdrawn, and those that are still sound come back. */
function tableToBuildOn(
  { own, isRedefined, bounds }: FindingPlan,
  { columns, stored, inCatalog }: FoundTable,
): PartitionedTable {
  const table = { ...own, columns, inCatalog, layout: { ...own.layout, expressions: stored.expressions } };
  if (!isRedefined) return table;
  const withdrawn = own.segments.filter(({ partition }) => isIn(bounds, partition.period));
  const layout = { ...table.layout, stores: {} };
  return { ...table, segments: [], expired: [...(own.expired ?? []), ...withdrawn], layout };
}

async function addPartitions(
  { run, segments, progress }: NodeRun,
  build: PartitionBuild,
  table: FoundTable,
  batch: readonly FoundPartition[],
): Promise<void> {
  const list = batch.map(({ period }) => period);
  progress(describePeriods(list, build.draft.periods));
  const unreadable = await table.findUnreadable(
    batch.map(({ found }) => found).filter(({ fault }) => fault === undefined),
  );
  const readable = batch.flatMap(({ found, ...partition }) => {
    const fault = found.fault ?? unreadable.get(found.label);
    if (fault !== undefined) build.failed.set(partition.period, fault);
    return fault === undefined ? [partition] : [];
  });
  // A segment's directory stays empty, so that whatever deletes segments never comes near the owner's files.
  const mark = async (targets: ReadonlyMap<Period, string>): Promise<void> => {
    const { warehouse, lock } = run;
    await pLimit(8).map(targets.values(), (id) =>
      warehouse.hdfs.mkdirs(segments.path(id), { signal: lock.signal }),
    );
  };
  if (readable.length > 0) await build.add(readable, mark);
  // Its old rows have been overwritten, so the view would show the very rows that failed.
  for (const period of list) if (build.failed.has(period)) build.withdraw(period);
}

/** The node fails, so that an alert goes out. Its readers go on with the periods that are there. */
function failIfLate(
  { run }: NodeRun,
  node: FindingNode,
  { own, late }: FindingPlan,
  outcome: Outcome,
): Outcome {
  if (late.length === 0) return outcome;
  const problem = `${describePeriods(late, periodsOf(own.layout))} of ${node.name} ${plural(late.length, 'is', 'are')} late: the files are missing, or not ready.`;
  const message = [describeAt(node.file, node.partitioning.offsetOf('late_after'), problem), outcome.message]
    .filter(Boolean)
    .join('\n');
  const failure = { run: run.id, at: new Date().toISOString(), message, periods: outcome.partitions?.failed };
  run.writer.update(node.name, { failure });
  run.heldUp.set(node.name, run.heldUp.get(node.name) ?? []);
  return { ...outcome, status: 'failed', rows: null, message };
}
