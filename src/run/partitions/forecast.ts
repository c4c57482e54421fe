import type { Node } from '../../nodes/node.js';
import { describePeriods, type Period } from '../../periods.js';
import { mainTable } from '../../project/node.js';
import type { NodeState, State } from '../../warehouse/state/state.js';
import { isPartitioned } from '../../warehouse/version.js';
import type { Plan } from '../plan/planner.js';
import type { PartitionResults } from '../result.js';
import { emptyReport, summarize, toResults, type PeriodReport } from './partition-outcome.js';
import { PeriodIndex } from './period-index.js';
import { planByFinding } from './plan-by-finding.js';
import { planByQuery, whyWork, type Surroundings } from './plan-by-query.js';
import {
  findsPeriods,
  hasPeriodQueries,
  periodsFor,
  startingTable,
  type PartitionedNode,
} from './published-partitions.js';

/** A node's periods as they stand. `built` and `removed` say what the next run would do. */
export interface PartitionStanding extends PartitionResults {
  /** How many partitions are published. */
  published: number;
  /** All of this in a line. */
  summary: string;
  /** What the next run would do, in a line. */
  planned: string;
}

/** Works out what a run would do with partitioned nodes. Ask about each node after those that it reads. */
export class PartitionForecast {
  private readonly foreseen = new Map<string, PeriodIndex>();

  constructor(
    private readonly state: State,
    private readonly around: Omit<Surroundings, 'indexOf'>,
  ) {}

  /** Whether it is known which of a table's periods will change. */
  foresees(table: string): boolean {
    return this.foreseen.has(table);
  }

  /** Something that it reads is stale in ways that only building it will show. */
  forget(node: Node): void {
    this.foreseen.delete(mainTable(node));
  }

  async of(
    node: PartitionedNode<Node>,
    plan: Plan,
  ): Promise<{ reason: string | undefined; partitions: PartitionStanding }> {
    const periods = periodsFor(node, plan.basis);
    const { segments, layout } = startingTable(node, plan.published, periods, 'empty');
    const published = segments.map(({ partition }) => partition.period);
    const stand = (report: Partial<PeriodReport>): PartitionStanding =>
      standingOf({ ...emptyReport(periods), ...report }, published, this.state.nodes[node.name]);

    if (findsPeriods(node)) {
      const found = await planByFinding(node, plan, this.around);
      this.foreseen.set(mainTable(node), new PeriodIndex(found.forecast));
      const { removed, outdated, waiting } = found;
      const built = found.added.map(({ period }) => period);
      return { reason: found.reason, partitions: stand({ built, removed, outdated, waiting }) };
    }

    const todo =
      hasPeriodQueries(node) &&
      (await planByQuery(node, plan, { ...this.around, indexOf: (table) => this.indexOf(table) }));
    if (!todo || !hasPeriodQueries(node)) {
      const outdated = Object.keys(layout.unsettled ?? {}).map(Number);
      const unsettled =
        outdated.length > 0 && !plan.isPinned ? 'periods of it could not be published' : undefined;
      const forced = this.around.options.force ? 'it was forced' : undefined;
      return { reason: plan.reason ?? unsettled ?? forced, partitions: stand({ outdated }) };
    }
    this.foreseen.set(mainTable(node), todo.forecast);
    const { outdated, waiting, remove } = todo;
    const partitions = stand({
      built: todo.build.map(({ period }) => period),
      removed: remove,
      outdated,
      waiting,
    });
    return { reason: whyWork(node, plan, todo, this.around.options), partitions };
  }

  private indexOf(name: string): PeriodIndex | undefined {
    const table = this.state.nodes[name]?.current?.tables[name];
    return this.foreseen.get(name) ?? (table && isPartitioned(table) ? new PeriodIndex(table) : undefined);
  }
}

function standingOf(
  report: PeriodReport,
  published: readonly Period[],
  stored: NodeState | undefined,
): PartitionStanding {
  const { periods, built, removed } = report;
  const failed = stored?.failure?.periods ?? [];
  const list = (what: string, some: readonly Period[]): string | false =>
    some.length > 0 && `${what} ${describePeriods(some, periods)}`;
  const planned = [list('to build', built), list('to remove', removed)].filter(Boolean).join('; ');
  const failedPeriods = failed.map((label) => periods.within(label).first);
  const outdated = report.outdated.filter((period) => !failedPeriods.includes(period));
  const others = summarize({ ...report, built: [], removed: [], outdated });
  const summary = [list('built', published), list('failed', failedPeriods), planned, others]
    .filter(Boolean)
    .join('; ');
  return { ...toResults({ ...report, outdated }), failed, published: published.length, summary, planned };
}
