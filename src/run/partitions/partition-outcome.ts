import { describePeriods, type Period, type Periods } from '../../periods.js';
import { mainTable } from '../../project/node.js';
import { emptyStatusOf, rowsOf, warningsOf } from '../../warehouse/version.js';
import { counted } from '../../wording.js';
import type { NodeRun, Outcome } from '../execute/run.js';
import type { NodeStatus, PartitionResults } from '../result.js';

/** What became of a node's periods in a run, or would in the next one. Each list is in order. */
export interface PeriodReport {
  periods: Periods;
  built: readonly Period[];
  removed: readonly Period[];
  failed: ReadonlyMap<Period, string>;
  blocked: readonly Period[];
  outdated: readonly Period[];
  waiting: Period | undefined;
}

const FAILURES_SHOWN = 3;

export function emptyReport(periods: Periods): PeriodReport {
  return {
    periods,
    built: [],
    removed: [],
    failed: new Map(),
    blocked: [],
    outdated: [],
    waiting: undefined,
  };
}

export function toResults(report: PeriodReport): PartitionResults {
  const { label } = report.periods;
  const ifAny = (periods: readonly Period[]): string[] | undefined =>
    periods.length > 0 ? periods.map(label) : undefined;
  return {
    built: report.built.map(label),
    failed: inOrder(report.failed.keys()).map(label),
    outdated: report.outdated.length,
    waiting: report.waiting === undefined ? null : label(report.waiting),
    removed: ifAny(report.removed),
    blocked: ifAny(report.blocked),
  };
}

/** `built 2024-01-01..2024-01-07; 3 outdated; waiting for 2024-01-08` */
export function summarize({
  periods,
  built,
  removed,
  failed,
  blocked,
  outdated,
  waiting,
}: PeriodReport): string {
  const lists = { built, removed, failed: inOrder(failed.keys()), blocked, outdated };
  const parts = Object.entries(lists).flatMap(([what, list]) =>
    list.length > 0 ? `${what} ${describePeriods(list, periods)}` : [],
  );
  if (waiting !== undefined) parts.push(`waiting for the inputs of ${periods.label(waiting)}`);
  return parts.join('; ');
}

/** The node's result. It also tells the run which periods the node's readers must leave alone. */
export function partitionOutcome(work: NodeRun, report: PeriodReport, extra: Partial<Outcome> = {}): Outcome {
  const { run, node } = work;
  const { current } = run.writer.node(node.name);
  const table = current?.tables[mainTable(node)];
  const heldUp = [...report.failed.keys(), ...report.blocked];
  if (heldUp.length > 0) run.heldUp.set(node.name, heldUp);

  const status = statusOf(work, report, table?.segments.length ?? 0);
  const partitions = toResults(report);
  const summary = [extra.message, summarize(report)].filter(Boolean).join('; ');
  const message = status === 'failed' ? describeFailures(report, summary) : (extra.problem ?? summary);
  const failure = { run: run.id, at: new Date().toISOString(), message, periods: partitions.failed };
  if (status === 'failed' || run.writer.node(node.name).failure)
    run.writer.update(node.name, { failure: status === 'failed' ? failure : undefined });

  const hasChanged = report.built.length + report.removed.length > 0;
  const warnings = current && (hasChanged || extra.reason !== undefined) ? warningsOf(current) : [];
  return {
    ...extra,
    status,
    rows: status === 'failed' || status === 'blocked' ? null : rowsOf(table),
    message: status === 'no-data' ? (extra.problem ?? current?.noData ?? null) : message || null,
    warnings: warnings.length > 0 ? warnings : undefined,
    hint: status === 'no-data' ? node.noDataHint : undefined,
    partitions,
  };
}

function statusOf({ run, node }: NodeRun, report: PeriodReport, published: number): NodeStatus {
  if (report.failed.size > 0) return 'failed';
  if (report.built.length + report.removed.length > 0) return 'built';
  if (report.blocked.length > 0) return 'blocked';
  const { current, hadRows } = run.writer.node(node.name);
  if (published > 0 || hadRows) return 'unchanged';
  return emptyStatusOf(current);
}

function describeFailures({ failed }: PeriodReport, summary: string): string {
  const messages = [...new Set(failed.values())];
  const more = messages.length - FAILURES_SHOWN;
  return [
    ...messages.slice(0, FAILURES_SHOWN),
    ...(more > 0 ? [`and ${counted(more, 'more failure')}`] : []),
    summary,
  ].join('\n');
}

export function inOrder(periods: Iterable<Period>): Period[] {
  return [...periods].sort((a, b) => a - b);
}
