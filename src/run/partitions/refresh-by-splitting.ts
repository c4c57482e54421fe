import { isDeepStrictEqual } from 'node:util';
import { hash } from '../../hash.js';
import type { Built } from '../../nodes/build.js';
import type { Node } from '../../nodes/node.js';
import { describePeriods, type Period } from '../../periods.js';
import { mainTable } from '../../project/node.js';
import type { NewPartition } from '../../warehouse/partitions/draft.js';
import {
  isPartitioned,
  rowsOf,
  type PartitionedTable,
  type TableVersion,
  type Version,
} from '../../warehouse/version.js';
import { counted } from '../../wording.js';
import { asBuilt, buildContext, countTables, withComments } from '../execute/make-version.js';
import { commentOn } from '../execute/publish-version.js';
import type { NodeRun, Outcome } from '../execute/run.js';
import type { Plan } from '../plan/planner.js';
import { openStage, PartitionBuild, requireFewEnough } from './partition-build.js';
import { emptyReport, inOrder, partitionOutcome } from './partition-outcome.js';
import {
  lostPeriods,
  namedPeriods,
  periodsFor,
  startingTable,
  type PartitionedNode,
} from './published-partitions.js';
import { digestsOf, NO_ROWS, selectPeriods, updateDigests, type Digests } from './split-table.js';

/** Each statement reads the whole of the unsplit table that lies in its range. */
const PERIODS_PER_STATEMENT = 400;

/**
 * For a node that builds its rows without regard to periods, as a source does from its files. Those rows are kept
 * unsplit, and only the periods whose rows have changed are written as partitions.
 */
export async function refreshBySplitting(
  work: NodeRun,
  node: PartitionedNode<Node>,
  plan: Plan,
): Promise<Outcome> {
  const { run } = work;
  const periods = periodsFor(node, plan.basis);
  const own = startingTable(node, plan.published, periods, 'empty');
  const reason = whyWork(work, plan, own);
  if (reason === undefined) {
    await commentOn(work);
    return partitionOutcome(work, emptyReport(periods), {
      message: plan.isPinned ? 'rolled back' : undefined,
    });
  }

  run.emit({ type: 'node-start', name: node.name, reason });
  const { built, unsplit, others } = await buildUnsplit(work, plan);
  const digests = await updateDigests(work, node.partitioning, unsplit, lastSplit(plan, own, unsplit));
  // Published rows with other columns cannot stay beside the new ones, so then all are built, whatever the run names.
  const hadRows = rowsOf(plan.published?.tables[mainTable(node)]) > 0;
  const isReplacing = hadRows && !isDeepStrictEqual(own.columns, unsplit.columns);
  const lost = await lostPeriods(run.warehouse, run.catalog, own, run.lock.signal);
  const named = isReplacing ? undefined : namedPeriods(run.options, periods);
  const isNamed = (period: Period): boolean => !named || (named.first <= period && period <= named.last);
  const changed = changedPeriods(own, digests, run.options.force ? digests.keys() : lost).filter(isNamed);
  const wanted = changed.flatMap((period) => toPartition(period, digests));
  requireFewEnough(work, wanted, periods);

  const build = await PartitionBuild.open(work, plan, { ...own, columns: unsplit.columns });
  const publish = (): Promise<void> => publishSplit(plan, build, { digests, isReplacing });
  build.parts = {
    tables: others,
    unsplit,
    details: built.details,
    notes: built.notes ?? [],
    noData: built.noData,
  };
  await writePartitions(work, node, { build, unsplit, wanted }, isReplacing ? undefined : publish);
  for (const period of changed) if (!digests.has(period)) build.remove(period);
  await build.auditOthers();
  if (build.removed.length > 0) build.parts.notes = [...(built.notes ?? []), noteOnRemoval(work, build)];
  await publish();
  await commentOn(work);

  const { built: written, removed, failed } = build;
  const outdated = Object.keys(build.draft.layout.unsettled ?? {})
    .map(Number)
    .filter((period) => !failed.has(period));
  const report = { ...emptyReport(periods), built: written, removed, failed, outdated };
  return partitionOutcome(work, report, { reason, message: built.message, problem: built.problem });
}

/** Undefined when nothing about the node is to change. */
function whyWork({ run }: NodeRun, plan: Plan, { layout }: PartitionedTable): string | undefined {
  const published = Object.values(plan.published?.tables ?? {}).find(isPartitioned);
  const unsettled = Object.keys(layout.unsettled ?? {}).length;
  if (plan.reason !== undefined) return plan.reason;
  if (run.options.force) return 'it was forced';
  if (plan.isPinned) return undefined;
  if (unsettled > 0) return `${counted(unsettled, 'period')} of it could not be published before`;
  return isDeepStrictEqual(published?.layout.comments, layout.comments)
    ? plan.auditReason
    : 'its descriptions changed';
}

/** The node builds as if it had no partitions: where it looks for its published rows, it finds the unsplit ones. */
async function buildUnsplit(
  work: NodeRun,
  plan: Plan,
): Promise<{ built: Built; unsplit: TableVersion; others: Version['tables'] }> {
  const { node, run } = work;
  const { previous } = plan;
  const isUpToDate = previous?.unsplit && plan.reason === undefined && !run.options.force;
  const built: Built = isUpToDate ? asBuilt(previous, node) : await node.build(buildContext(work, plan));
  const { [mainTable(node)]: unsplit = { columns: [], segments: [] }, ...others } = await countTables(
    work,
    built.tables,
  );
  return { built, unsplit, others: await withComments(work, others, previous) };
}

function lastSplit(
  plan: Plan,
  own: PartitionedTable,
  unsplit: TableVersion,
): { table: TableVersion; digests: Digests } | undefined {
  const table = plan.previous?.unsplit;
  const isComparable = table && plan.sameDefinition && isDeepStrictEqual(table.columns, unsplit.columns);
  return isComparable ? { table, digests: digestsOf(own) } : undefined;
}

function changedPeriods(own: PartitionedTable, digests: Digests, regardless: Iterable<Period>): Period[] {
  const published = new Map(own.segments.map(({ partition }) => [partition.period, partition.fingerprint]));
  const differing = [...published.keys(), ...digests.keys()].filter(
    (period) => published.get(period) !== digests.get(period),
  );
  return inOrder(new Set([...differing, ...regardless]));
}

/** Its stamp comes from its rows, so readers are not rebuilt for a file that was replaced by the same rows. */
function toPartition(period: Period, digests: Digests): NewPartition[] {
  const fingerprint = digests.get(period);
  return fingerprint === undefined
    ? []
    : [{ period, fingerprint, stamp: hash([period, fingerprint]).slice(0, 12) }];
}

async function writePartitions(
  work: NodeRun,
  node: PartitionedNode<Node>,
  {
    build,
    unsplit,
    wanted,
  }: { build: PartitionBuild; unsplit: TableVersion; wanted: readonly NewPartition[] },
  publishSoFar: (() => Promise<void>) | undefined,
): Promise<void> {
  const { periods } = build.draft;
  const stage = openStage(work, unsplit.columns);
  for (let done = 0; done < wanted.length; done += PERIODS_PER_STATEMENT) {
    if (done > 0) await publishSoFar?.();
    const batch = wanted.slice(done, done + PERIODS_PER_STATEMENT);
    const list = batch.map(({ period }) => period);
    const between = [list[0], list.at(-1)].map((period = 0) => periods.sqlStart(period).literal);
    work.progress(`${describePeriods(list, periods)} (${done} of ${wanted.length} written)`);
    await stage.write(selectPeriods(work, node.partitioning, unsplit, { periods: list, between }));
    await build.add(batch, (targets) => stage.take(targets));
  }
}

/** Each version says which periods still differ from its unsplit rows, so that the next run sees to them. */
async function publishSplit(
  plan: Plan,
  build: PartitionBuild,
  { digests, isReplacing }: { digests: Digests; isReplacing: boolean },
): Promise<void> {
  const { draft } = build;
  const differing = changedPeriods(draft.tableOf(draft.all()), digests, []);
  if (isReplacing && differing.length > 0) throw build.notReplaced(differing);

  const unsettled = differing.map((period) => [period, digests.get(period) ?? NO_ROWS] as const);
  const first = inOrder([...digests.keys(), ...differing])[0];
  draft.layout = {
    ...draft.layout,
    first,
    unsettled: unsettled.length > 0 ? Object.fromEntries(unsettled) : undefined,
  };
  const hasSameFiles = plan.reason === undefined && build.built.length + build.removed.length === 0;
  await build.publish(hasSameFiles ? { amends: true, hasSameRows: true } : {});
}

function noteOnRemoval({ node }: NodeRun, { removed, draft }: PartitionBuild): string {
  return `No rows are left in ${describePeriods(removed, draft.periods)}. \`farehouse rollback ${node.name}\` brings them back.`;
}
