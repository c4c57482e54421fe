import { FarehouseError, isTransient, messageOf } from '../../errors.js';
import type { PeriodQueries } from '../../nodes/build.js';
import { describePeriods, type Period } from '../../periods.js';
import { StatementError } from '../../sql/statement-error.js';
import { emptyStatusOf, isPartitioned, NO_PERIOD_DUE } from '../../warehouse/version.js';
import { buildContext } from '../execute/make-version.js';
import { commentOn, requireWholeInputs } from '../execute/publish-version.js';
import type { NodeRun, Outcome } from '../execute/run.js';
import type { Plan } from '../plan/planner.js';
import { tableToBuildOn } from './changed-columns.js';
import { WindowCheck, type CheckedInput } from './check-windows.js';
import { openStage, PartitionBuild, requireFewEnough } from './partition-build.js';
import { emptyReport, inOrder, partitionOutcome, type PeriodReport } from './partition-outcome.js';
import { PeriodIndex } from './period-index.js';
import { periodsPastKeep, planByQuery, whyWork, type QueryPlan } from './plan-by-query.js';
import type { QueryNode } from './published-partitions.js';
import { writeInBatches } from './write-in-batches.js';

/** Builds the periods of a node that has a query for each. */
export async function refreshByQuery(work: NodeRun, node: QueryNode, plan: Plan): Promise<Outcome> {
  const todo = await planFor(work, node, plan);
  const { periods } = todo.forecast;
  const { blocked, outdated, waiting } = todo;
  const idle = { ...emptyReport(periods), blocked, outdated, waiting };
  const reason = whyWork(node, plan, todo, work.run.options) ?? plan.auditReason;
  if (reason === undefined) {
    await commentOn(work);
    return partitionOutcome(work, idle);
  }

  requireFewEnough(work, todo.build, periods);
  await requireWholeInputs(work);
  work.run.emit({ type: 'node-start', name: node.name, reason });
  const queries = await node.openPeriods(
    buildContext(work, plan),
    periods.sqlStart(todo.build[0]?.period ?? 0),
  );
  const { start, isReplacing } = tableToBuildOn(node, plan, todo, queries.columns);
  const build = await PartitionBuild.open(work, plan, start);
  build.draft.layout = { ...build.draft.layout, first: todo.first };
  build.parts = { notes: [...plan.warnings, ...notesOn(node, todo)], noData: whyEmpty(work, todo) };

  // First, so that a model which reads its own past does not find them there.
  for (const period of todo.remove) build.remove(period);
  const skipped = await buildPeriods(work, node, { todo, queries, build, publishesAsItGoes: !isReplacing });
  const report: PeriodReport = { ...idle, failed: build.failed, blocked: inOrder([...blocked, ...skipped]) };
  if (isReplacing && report.failed.size + report.blocked.length > 0) throw build.notReplaced(report.blocked);
  settle(node, todo, build);
  await build.auditOthers(
    (period) => period > todo.forecast.reached - (node.partitioning.restate ?? Infinity),
  );
  await publishChanges(plan, build);
  await commentOn(work);
  return partitionOutcome(work, { ...report, built: build.built, removed: build.removed }, { reason });
}

async function planFor({ run }: NodeRun, node: QueryNode, plan: Plan): Promise<QueryPlan> {
  const { warehouse, catalog, options, lock } = run;
  const indexOf = (name: string): PeriodIndex | undefined => {
    const table = run.publishedOf(name)?.tables[name];
    return table && isPartitioned(table) ? new PeriodIndex(table, run.heldUp.get(name)) : undefined;
  };
  const todo = await planByQuery(node, plan, {
    warehouse,
    catalog,
    options,
    now: lock.now(),
    signal: lock.signal,
    indexOf,
  });
  if (todo) return todo;
  throw new FarehouseError(
    `An input has been given partitions since it was built. Run \`farehouse run +${node.name}\`.`,
  );
}

interface Building {
  todo: QueryPlan;
  queries: PeriodQueries;
  build: PartitionBuild;
  publishesAsItGoes: boolean;
}

/** Returns the periods that were not tried, because of others that failed. */
async function buildPeriods(work: NodeRun, node: QueryNode, building: Building): Promise<Period[]> {
  const { todo, queries, build } = building;
  const { draft } = build;
  const { periods } = draft;
  const ownWindow = node.partitioning.windows?.[node.name];
  const boundsOf = (period: Period): Parameters<PeriodQueries['select']>[0] => ({
    start: periods.sqlStart(period),
    end: periods.sqlStart(period + 1),
  });
  const queryFor = (period: Period): string => queries.select(boundsOf(period), () => draft.query());
  const queryForAll = (list: readonly Period[]): string =>
    queries.selectMany && list.length > 1
      ? queries.selectMany(list.map((number) => ({ ...boundsOf(number), number })))
      : asBranches(list, queryFor);
  const { threads } = work.run.warehouse.project.settings;
  const windows = new WindowCheck({ node, periods, sql: work.sql, threads, queryFor });
  const others = todo.inputs.map(({ table, window, index }): CheckedInput => ({
    table,
    window,
    periods: index.periods,
    partitions: index.table.segments,
  }));
  const allInputs = (): CheckedInput[] =>
    ownWindow
      ? [...others, { table: node.name, window: ownWindow, periods, partitions: draft.all() }]
      : others;
  if (todo.build.length > 0) await windows.checkReach(allInputs());

  const stage = openStage(work, draft.columns);
  return writeInBatches(todo.build, {
    ownWindow,
    failed: build.failed,
    async write(batch) {
      const list = batch.map(({ period }) => period);
      work.progress(
        `${describePeriods(list, periods)} (${build.built.length} of ${todo.build.length} built)`,
      );
      // Periods that one scan can serve all read alike.
      await windows.check(queries.selectMany ? list.slice(-1) : list, allInputs());
      const failure = await stage.write(queryForAll(list)).catch((error: unknown) => {
        if (!(error instanceof StatementError) || isTransient(error)) throw error;
        return messageOf(queries.explain(error));
      });
      if (failure !== undefined) return failure;
      await build.add(batch, (targets) => stage.take(targets));
      if (building.publishesAsItGoes) await build.publishIfDue();
      return undefined;
    },
  });
}

/** Each period is its own branch of one statement, so its rows are those that its query gives alone. */
function asBranches(periods: readonly Period[], queryFor: (period: Period) => string): string {
  return periods
    .map((period) => `select *, ${period} from (${queryFor(period)}\n) partition_rows`)
    .join('\nunion all\n');
}

/** Forgets the partitions that are lost for good, and lets those past `keep` fall away. */
function settle(node: QueryNode, todo: QueryPlan, build: PartitionBuild): void {
  const { draft } = build;
  // The files of an ended snapshot cannot be made again.
  if (node.partitioning.snapshot)
    for (const period of todo.lost) if (!build.built.includes(period)) draft.remove(period);
  const { keep } = node.partitioning;
  const newest = draft.all().at(-1)?.partition.period;
  for (const period of periodsPastKeep(node, draft.all())) draft.expire(period);
  const pins = Object.entries(draft.layout.pins ?? {}).filter(
    ([period]) => !build.built.includes(Number(period)),
  );
  draft.layout = {
    ...draft.layout,
    keptFrom: keep === undefined || newest === undefined ? undefined : newest - keep + 1,
    pins: pins.length > 0 ? Object.fromEntries(pins) : undefined,
  };
}

/** A run in which every period failed leaves the node as it was. One that changes no row is no step for a rollback. */
async function publishChanges(plan: Plan, build: PartitionBuild): Promise<void> {
  const hasNewRows = build.built.length + build.removed.length > 0;
  if (hasNewRows || !plan.published) await build.publish();
  else if (build.failed.size === 0)
    await build.publish({ amends: true, hasSameRows: build.draft.all().length > 0 });
}

function notesOn(
  { partitioning }: QueryNode,
  { incomplete, replayed, lost, build, forecast }: QueryPlan,
): string[] {
  const list = (periods: readonly Period[]): string => describePeriods(periods, forecast.periods);
  const unrecoverable = partitioning.snapshot
    ? inOrder(lost).filter((period) => period !== build[0]?.period)
    : [];
  return [
    incomplete.length > 0 &&
      `${list(incomplete)} read periods that have gone from an input, and may lack their rows.`,
    replayed.length > 0 &&
      `It started again from its first period: a change needs ${list(replayed)}, which had gone by \`keep\`.`,
    unrecoverable.length > 0 &&
      `The files of ${list(unrecoverable)} are missing, and a snapshot cannot make them again.`,
  ].filter((note) => note !== false);
}

function whyEmpty({ run, node }: NodeRun, { forecast }: QueryPlan): string | undefined {
  const ancestor = run.ancestorWithoutData(node.name);
  const isWaiting = ancestor === undefined || emptyStatusOf(run.publishedOf(ancestor)) === 'waiting';
  if (!isWaiting) return `${ancestor} has no data`;
  return forecast.reached < forecast.first ? NO_PERIOD_DUE : undefined;
}
