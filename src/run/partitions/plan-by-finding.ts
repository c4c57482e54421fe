import { isDeepStrictEqual } from 'node:util';
import { hash } from '../../hash.js';
import type { FoundPeriod } from '../../nodes/build.js';
import type { Period, Periods, Span } from '../../periods.js';
import { mainTable } from '../../project/node.js';
import type { Partitioning } from '../../project/partitioning.js';
import type { NewPartition } from '../../warehouse/partitions/draft.js';
import { periodsOf } from '../../warehouse/partitions/store.js';
import type { PartitionedTable, PartitionSegment } from '../../warehouse/version.js';
import { counted, plural } from '../../wording.js';
import { fingerprintOf } from '../plan/fingerprint.js';
import type { Plan } from '../plan/planner.js';
import { inOrder } from './partition-outcome.js';
import type { Surroundings } from './plan-by-query.js';
import {
  lostPeriods,
  namedPeriods,
  periodsFor,
  startingTable,
  type FindingNode,
} from './published-partitions.js';

export type FoundPartition = NewPartition & { found: FoundPeriod };

export interface FindingQuestion {
  partitioning: Pick<Partitioning, 'from' | 'to' | 'lateAfter'>;
  own: PartitionedTable;
  found: readonly FoundPeriod[];
  /** The fingerprint of how the files are read. */
  reading: string;
  /** Periods that must be registered again, whatever their files are. */
  lost: ReadonlySet<Period>;
  now: number;
  named: Span | undefined;
  force: boolean;
}

/** What a run is to do with the periods that someone else has written. Every list is in order. */
export interface FindingPlan {
  /** What is published, with the layout that it is to have. */
  own: PartitionedTable;
  /** The periods that the node's file allows. */
  bounds: Span;
  added: FoundPartition[];
  /** Published, and now gone, not ready or out of bounds. */
  removed: Period[];
  /** Rewritten, and outside the range that the run names. */
  outdated: Period[];
  /** The first period that has ended and is not ready. */
  waiting: Period | undefined;
  late: Period[];
  /** The files are now read in another way, so no partition can stay. */
  isRedefined: boolean;
  /** The table as its readers will find it if all goes well. */
  forecast: PartitionedTable;
}

/** `reason` says why the node is to get a new version, if it is. */
export async function planByFinding(
  node: FindingNode,
  plan: Plan,
  { warehouse, catalog, options, now, signal }: Omit<Surroundings, 'indexOf'>,
): Promise<FindingPlan & { reason: string | undefined }> {
  const periods = periodsFor(node, plan.basis);
  const own = startingTable(node, plan.published, periods, 'missing');
  const todo = planFound({
    partitioning: node.partitioning,
    own,
    found: plan.observed?.periods ?? [],
    reading: fingerprintOf({ ...plan.basis, inputs: {} }).slice(0, 8),
    lost: await lostPeriods(warehouse, catalog, own, signal),
    now,
    named: namedPeriods(options, periods),
    force: options.force ?? false,
  });
  return { ...todo, reason: whyWork(node, plan, todo, options.force) };
}

function whyWork(node: FindingNode, plan: Plan, todo: FindingPlan, force = false): string | undefined {
  const changes = todo.added.length + todo.removed.length;
  const due = `${counted(changes, 'period')} of it ${plural(changes, 'is', 'are')} due`;
  if (changes > 0) return plan.reason ?? (force ? 'it was forced' : due);
  if (plan.lost !== undefined || !plan.sameDefinition) return plan.reason;
  return hasNewLayout(node, plan, todo) ? 'its folders or settings changed' : undefined;
}

export function hasNewLayout(node: FindingNode, { published }: Plan, { own }: FindingPlan): boolean {
  const before = published?.tables[mainTable(node)]?.layout;
  const keys = ['first', 'keptFrom', 'comments', 'isExternal'] as const;
  return keys.some((key) => !isDeepStrictEqual(before?.[key], own.layout[key]));
}

export function planFound(question: FindingQuestion): FindingPlan {
  const { partitioning, reading, lost, named, force } = question;
  const periods = periodsOf(question.own.layout);
  const bounds = namedPeriods(partitioning, periods) ?? { first: -Infinity, last: Infinity };
  const found = byPeriod(question.found, periods, reading).filter(({ period }) => isIn(bounds, period));
  const own = withExtent(question.own, found, bounds);
  const published = new Map(own.segments.map(({ partition }) => [partition.period, partition.fingerprint]));
  const isRedefined = [...published.values()].some((fingerprint) => !fingerprint.startsWith(reading));

  const ready = found.filter((partition) => partition.found.isReady);
  const isNamed = ({ period }: FoundPartition): boolean => isRedefined || !named || isIn(named, period);
  const isStale = ({ period, fingerprint }: FoundPartition): boolean =>
    published.get(period) !== fingerprint || lost.has(period);
  const added = ready.filter((partition) => isNamed(partition) && (force || isStale(partition)));
  const outdated = ready.filter((one) => !isNamed(one) && isStale(one) && published.has(one.period));
  const isReady = new Set(ready.map(({ period }) => period));
  const removed = [...published.keys()].filter((period) => !isReady.has(period));
  return {
    own,
    bounds,
    added,
    removed,
    outdated: outdated.map(({ period }) => period),
    ...findMissing({ ...question, own }, isReady, bounds),
    isRedefined,
    forecast: forecastOf(own, added, removed),
  };
}

export function isIn({ first, last }: Span, period: Period): boolean {
  return first <= period && period <= last;
}

/** A partition's stamp comes from its files, so one that was away for a while comes back as it was. */
function byPeriod(all: readonly FoundPeriod[], periods: Periods, reading: string): FoundPartition[] {
  const partitions = new Map<Period, FoundPartition>();
  const put = (period: Period, found: FoundPeriod): void => {
    const { location, picked } = found;
    const fingerprint = reading + hash([found.digest, found.fault]).slice(0, 16);
    const stamp = hash([period, fingerprint]).slice(0, 12);
    partitions.set(period, { period, fingerprint, stamp, location, picked, found });
  };
  for (const found of all) {
    const { first, last } = periods.within(found.label);
    const other = partitions.get(first)?.found;
    const fault =
      other &&
      `${other.location ?? other.label} and ${found.location ?? found.label} are the same period. One of them must go.`;
    put(
      first,
      fault === undefined ? found : { ...found, fault, isReady: found.isReady || other?.isReady === true },
    );
    // When the clocks go back, one folder holds both of the hours that have its name.
    if (last > first) put(last, { label: periods.label(last), digest: '', isReady: found.isReady });
  }
  return [...partitions.values()].sort((a, b) => a.period - b.period);
}

/** The table begins where it ever did. What lies before the oldest folder, its owner has deleted for good. */
function withExtent(own: PartitionedTable, found: readonly FoundPartition[], bounds: Span): PartitionedTable {
  const expired = own.expired?.filter(({ partition }) => isIn(bounds, partition.period));
  const known = [...own.segments, ...(expired ?? [])].map(({ partition }) => partition.period);
  const [earliest] = inOrder([
    ...known.filter((period) => isIn(bounds, period)),
    ...found.map(({ period }) => period),
  ]);
  const oldest = found[0]?.period;
  const hasLostOldEnd = oldest !== undefined && earliest !== oldest;
  const layout = {
    ...own.layout,
    isExternal: true,
    first: Number.isFinite(bounds.first) ? bounds.first : earliest,
    keptFrom: hasLostOldEnd ? oldest : undefined,
  };
  return {
    ...own,
    expired,
    layout: oldest === undefined ? { ...layout, keptFrom: own.layout.keptFrom } : layout,
  };
}

function findMissing(
  { own: { layout }, partitioning: { lateAfter }, now }: FindingQuestion,
  isReady: ReadonlySet<Period>,
  bounds: Span,
): Pick<FindingPlan, 'waiting' | 'late'> {
  const periods = periodsOf(layout);
  const lastEnded = Math.min(periods.at(now) - 1, bounds.last);
  const lastLate =
    lateAfter === undefined ? -Infinity : Math.min(periods.at(now - lateAfter) - 1, bounds.last);
  const start = layout.keptFrom ?? layout.first ?? (lateAfter === undefined ? lastEnded : lastLate);
  let waiting: Period | undefined;
  const late: Period[] = [];
  for (let period = start; period <= (waiting === undefined ? lastEnded : lastLate); period++) {
    if (isReady.has(period)) continue;
    waiting ??= period;
    if (period <= lastLate) late.push(period);
  }
  return { waiting, late };
}

function forecastOf(
  own: PartitionedTable,
  added: readonly FoundPartition[],
  removed: readonly Period[],
): PartitionedTable {
  const isRemoved = new Set(removed);
  const goes = ({ partition }: PartitionSegment): boolean => isRemoved.has(partition.period);
  const coming = added.map((partition) => ({
    id: '',
    table: '',
    rows: 0,
    partition: { ...partition, build: 0 },
  }));
  return {
    ...own,
    segments: [...own.segments.filter((segment) => !goes(segment)), ...coming],
    expired: [...(own.expired ?? []), ...own.segments.filter(goes)],
  };
}
