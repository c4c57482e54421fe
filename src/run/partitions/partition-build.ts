import pLimit from 'p-limit';
import { FarehouseError } from '../../errors.js';
import { describePeriods, type Period, type Periods } from '../../periods.js';
import { mainTable } from '../../project/node.js';
import {
  describeFailures,
  judgeCounts,
  toStored,
  type LocatedResult,
  type Rules,
} from '../../warehouse/audit/rule.js';
import { requireColumns } from '../../warehouse/audit/run-rules.js';
import { auditPartitions } from '../../warehouse/partitions/audit-partitions.js';
import { PartitionDraft, type DraftOptions, type NewPartition } from '../../warehouse/partitions/draft.js';
import { Stage, UNREGISTERED_PARTITIONS } from '../../warehouse/partitions/stage.js';
import { measureFiles } from '../../warehouse/segment-files.js';
import {
  rowsOf,
  stampOf,
  type AuditResult,
  type Column,
  type PartitionedTable,
  type PartitionSegment,
  type Version,
} from '../../warehouse/version.js';
import { formatCount } from '../../wording.js';
import { rulesOf } from '../execute/audit-rules.js';
import { newVersion } from '../execute/make-version.js';
import { publishVersion } from '../execute/publish-version.js';
import type { NodeRun } from '../execute/run.js';
import type { Plan } from '../plan/planner.js';

/** One mistyped year must not start a week's work. */
const MOST_UNASKED = 2000;
/** A long build publishes what it has this often, so that a kill loses little. */
const PUBLISH_EVERY_MS = 4000;
const MOST_WARNINGS = 10;

/** What each version of this build has besides its partitions. */
export type VersionParts = Partial<Pick<Version, 'tables' | 'unsplit' | 'details' | 'notes'>> & {
  /** Why it has no rows, should it come out with none. */
  noData?: string;
};

/** Audits and publishes the partitions of one node in one run, whatever its kind makes them from. */
export class PartitionBuild {
  readonly built: Period[] = [];
  readonly removed: Period[] = [];
  /** With the reason. They keep their old rows. */
  readonly failed = new Map<Period, string>();
  parts: VersionParts = {};
  private readonly audits = new Map<string, AuditResult>();
  private audited: string | undefined;
  private lastPublished = performance.now();
  private hasPublished = false;
  private hasNews = false;

  private constructor(
    private readonly work: NodeRun,
    private readonly plan: Plan,
    readonly draft: PartitionDraft,
    private readonly rules: Rules,
  ) {
    this.audited = plan.published?.audited;
  }

  static async open(
    work: NodeRun,
    plan: Plan,
    start: PartitionedTable,
    stored: DraftOptions['stored'] = start,
  ): Promise<PartitionBuild> {
    const { run, node } = work;
    const { namespace, project } = run.deferral?.reader ?? run.warehouse;
    const rules = rulesOf(node, namespace, project.vars);
    requireColumns(rules.rows, node.name, start.columns);
    const stores = Object.entries(start.layout.stores).filter(([store]) =>
      run.catalog.segmentTables.has(store),
    );
    const layout = { ...start.layout, stores: Object.fromEntries(stores) };
    const segments = start.segments.filter(({ table }) => run.catalog.segmentTables.has(table));
    const options = { node: node.name, name: mainTable(node), writer: run.writer, stored };
    const draft = await PartitionDraft.open(work, options, { ...start, layout, segments });
    return new PartitionBuild(work, plan, draft, rules);
  }

  /** Registers and audits new partitions. Those that pass join the draft. `place` is as for `PartitionDraft.register`. */
  async add(
    partitions: readonly NewPartition[],
    place: Parameters<PartitionDraft['register']>[1],
  ): Promise<void> {
    const { draft, work } = this;
    const { warehouse, lock } = work.run;
    const registered = await draft.register(partitions, place);
    const measured = await pLimit(8).map(registered, (segment) =>
      measureFiles(warehouse, segment, lock.signal),
    );
    for (const { segment, rows, results } of await auditPartitions(
      draft.tableOf(measured),
      this.rules.rows,
      work,
    )) {
      const { period } = segment.partition;
      const counts = judgeCounts(this.rules.counts, rows, draft.rowsBefore(period));
      if (!this.passes(period, [...results, ...counts])) continue;
      draft.put({ ...segment, rows });
      this.built.push(period);
      this.hasNews = true;
    }
  }

  /** Taking a partition's rows away is a change like any other, and meets the audits of its row count. */
  remove(period: Period): void {
    const before = this.draft.get(period)?.rows ?? 0;
    if (before > 0 && !this.passes(period, judgeCounts(this.rules.counts, 0, before))) return;
    this.draft.remove(period);
    this.removed.push(period);
    this.hasNews = true;
  }

  /** Takes out a partition whose owner has taken its files away. What was built from it stays up to date. */
  withdraw(period: Period): void {
    if (!this.draft.get(period)) return;
    this.draft.expire(period);
    this.removed.push(period);
    this.hasNews = true;
  }

  /** After the audits have changed, runs them on the published partitions that were not just built. */
  async auditOthers(isInScope: (period: Period) => boolean = () => true): Promise<void> {
    const { draft, plan } = this;
    const isDone = new Set([...this.built, ...this.failed.keys()]);
    const isDue = ({ partition }: PartitionSegment): boolean =>
      !isDone.has(partition.period) && isInScope(partition.period);
    const hasAudits = this.rules.rows.length + this.rules.counts.length > 0;
    const others = plan.auditReason !== undefined && hasAudits ? draft.all().filter(isDue) : [];
    let isSound = true;
    for (const { segment, rows, results } of await auditPartitions(
      draft.tableOf(others),
      this.rules.rows,
      this.work,
    )) {
      const counts = judgeCounts(this.rules.counts, rows, rows);
      if (!this.passes(segment.partition.period, [...results, ...counts])) isSound = false;
    }
    if (isSound) this.audited = plan.audited;
  }

  async publishIfDue(): Promise<void> {
    if (this.hasNews && performance.now() - this.lastPublished >= PUBLISH_EVERY_MS) await this.publish();
  }

  /** The versions of one run amend each other, so that a rollback undoes the whole run. */
  async publish({ amends = this.hasPublished, hasSameRows = false } = {}): Promise<void> {
    const { work, plan } = this;
    const { node, run } = work;
    const table = await this.draft.finish();
    const { noData, tables, ...parts } = this.parts;
    const version: Version = {
      ...newVersion(work, plan),
      ...parts,
      sameRowsAs: hasSameRows && plan.published ? stampOf(plan.published) : undefined,
      tables: { ...tables, [mainTable(node)]: table },
      audits: [...this.audits.values()],
      audited: this.audited ?? plan.audited,
      noData: rowsOf(table) === 0 && !run.writer.node(node.name).hadRows ? noData : undefined,
    };
    await publishVersion(work, version, { amends });
    this.lastPublished = performance.now();
    this.hasPublished = true;
    this.hasNews = false;
  }

  /** For a table that must be replaced in one step, when these periods stand in the way. */
  notReplaced(unbuilt: readonly Period[]): FarehouseError {
    const [cause = `${describePeriods(unbuilt, this.draft.periods)} cannot be built.`] = this.failed.values();
    return new FarehouseError(`${cause}\nNothing was published, since all its periods must change together.`);
  }

  /** Records what the audits found in a period. */
  private passes(period: Period, results: readonly LocatedResult[]): boolean {
    const label = this.draft.periods.label(period);
    const inPeriod = results.map((result) => ({
      ...result,
      message: result.message && `in ${label}, ${result.message}`,
    }));
    const failures = describeFailures(inPeriod);
    if (failures !== undefined) this.failed.set(period, failures);
    else for (const result of toStored(inPeriod)) this.record(result, label);
    return failures === undefined;
  }

  private record(result: AuditResult, label: string): void {
    // Where old partitions are not audited, a pass cannot speak for the table.
    const isForAll = this.work.node.partitioning?.restate === undefined;
    if (result.passed && isForAll) this.audits.set(result.name, result);
    if (result.passed) return;
    const warnings = [...this.audits.values()].filter(({ passed }) => !passed).length;
    if (warnings < MOST_WARNINGS) this.audits.set(`${result.name} ${label}`, result);
  }
}

export function requireFewEnough({ run }: NodeRun, planned: readonly NewPartition[], periods: Periods): void {
  const { from, to } = run.options;
  if (planned.length <= MOST_UNASKED || from !== undefined || to !== undefined) return;
  const list = planned.map(({ period }) => period);
  const range = `--from ${periods.label(list[0] ?? 0)} --to ${periods.label(list.at(-1) ?? 0)}`;
  throw new FarehouseError(
    `This would build ${formatCount(list.length)} partitions (${describePeriods(list, periods)}), and a run builds at most ${formatCount(MOST_UNASKED)} unasked. ` +
      `If a date is mistyped, mend it, or set \`from\`. If they are meant, run with ${range}.`,
  );
}

export function openStage({ run, node, sql, segments, sqlWith }: NodeRun, columns: readonly Column[]): Stage {
  const { warehouse, lock } = run;
  const access = {
    hdfs: warehouse.hdfs,
    segments,
    sql,
    unregistered: sqlWith(UNREGISTERED_PARTITIONS),
    signal: lock.signal,
  };
  return new Stage(access, mainTable(node), columns);
}
