import { randomBytes } from 'node:crypto';
import { hash } from '../../hash.js';
import { overlapping, type Period, type Periods, type Span } from '../../periods.js';
import type { Partitioning, Window } from '../../project/partitioning.js';
import type { NewPartition } from '../../warehouse/partitions/draft.js';
import { periodsOf } from '../../warehouse/partitions/store.js';
import { byPeriod, type PartitionedTable, type PartitionSegment } from '../../warehouse/version.js';
import { PeriodIndex, type Findings } from './period-index.js';

/** A partitioned input, and what each period of the reader takes from it. */
export interface WindowedInput {
  table: string;
  window: Window;
  index: PeriodIndex;
}

export interface PeriodQuestion {
  partitioning: Partitioning;
  /** What the model has, with the layout that it is to have. */
  own: PartitionedTable;
  /** Set when it reads its own earlier partitions. */
  ownWindow: Window | undefined;
  inputs: readonly WindowedInput[];
  /** The fingerprint of all that is the same for every period. */
  common: string;
  /** Periods whose files are gone. */
  lost: ReadonlySet<Period>;
  now: number;
  /** From `--from` and `--to`. */
  named: Span | undefined;
  force: boolean;
}

/** What a run is to do with each period. Every list is in order. */
export interface PeriodPlan {
  build: NewPartition[];
  /** No build from scratch would have these. */
  remove: Period[];
  /** Stale, and left as they are. */
  outdated: Period[];
  /** Missing, and outside the range that the run names. */
  unnamed: Period[];
  /** They read a partition that failed in this run. */
  blocked: Period[];
  /** The first period that has ended and whose inputs are not there. */
  waiting: Period | undefined;
  /** Those of `build` that read a period which has gone from an input. */
  incomplete: Period[];
  /** Periods that had gone by `keep`, and are built again because later ones depend on them. */
  replayed: Period[];
  /** The model's first period, if it has one yet. */
  first: Period | undefined;
  /** The table as its readers will find it if all goes well. */
  forecast: PeriodIndex;
}

/** Decides, from the oldest period to the newest, which partitions of a model are to be built. */
export function planPeriods(question: PeriodQuestion): PeriodPlan {
  return new PeriodPlanner(question).plan();
}

/** The periods of an input that one period of its reader takes in. */
export function spanRead(reader: Periods, period: Period, { window, index }: WindowedInput): Span {
  return overlapping(index.periods, reader, { first: period + window.first, last: period + window.last });
}

type Supply = Omit<Findings, 'digest' | 'missing'> & {
  isThere: boolean;
  /** A period in a window is missing, and may be filled again. So what was built before that stays. */
  hasGap: boolean;
  fingerprint: string;
};

class PeriodPlanner {
  private readonly self: PeriodIndex;
  private readonly periods: Periods;
  private readonly published: Map<Period, PartitionSegment>;
  private readonly expired: Map<Period, PartitionSegment>;
  /** The periods that the model has at all, and the first that can still be built. */
  private readonly bounds: Span & { firstBuildable: Period };
  private readonly newest: Period;
  private readonly result: PeriodPlan;

  constructor(private readonly question: PeriodQuestion) {
    const { own } = question;
    this.published = byPeriod(own.segments);
    this.expired = byPeriod(own.expired);
    this.periods = periodsOf(own.layout);
    this.bounds = this.findBounds();
    const first = Number.isFinite(this.bounds.first) ? this.bounds.first : undefined;
    this.self = new PeriodIndex({ ...own, layout: { ...own.layout, first, keptFrom: undefined } });
    this.newest = this.findNewest();
    const lists = {
      build: [],
      remove: [],
      outdated: [],
      unnamed: [],
      blocked: [],
      incomplete: [],
      replayed: [],
    };
    this.result = { ...lists, waiting: undefined, first, forecast: this.self };
  }

  plan(): PeriodPlan {
    const { first, last } = this.bounds;
    const known = [...this.expired.keys(), ...this.published.keys()].sort((a, b) => a - b);
    const end = Math.min(last, Math.max(this.newest + 1, first));
    for (const period of known) if (period < first) this.leaveOut(period);
    for (let period = first; period <= end; period++) this.decide(period);
    for (const period of known) if (period >= first && period > end) this.leaveOut(period);
    this.replayExpired();
    return this.result;
  }

  private findBounds(): PeriodPlanner['bounds'] {
    const { partitioning, inputs, now } = this.question;
    const { from, to, snapshot } = partitioning;
    const latestOf = (pick: (index: PeriodIndex) => Period): Period => {
      const starts = inputs.map(({ index }) =>
        overlapping(this.periods, index.periods, { first: pick(index), last: Infinity }),
      );
      return Math.max(...starts.map(({ first }) => first));
    };
    const inProgress = this.periods.at(now);
    const last = Math.min(
      snapshot ? inProgress : inProgress - 1,
      to === undefined ? Infinity : this.periods.within(to).last,
    );
    const declared = from === undefined ? undefined : this.periods.within(from).first;
    if (snapshot) {
      const first = Math.min(Math.max(inProgress, declared ?? inProgress), ...this.published.keys());
      return { first, last, firstBuildable: Math.max(inProgress, declared ?? inProgress) };
    }
    const first = declared ?? latestOf((index) => index.first);
    return { first, last, firstBuildable: declared ?? latestOf((index) => index.firstKept) };
  }

  /** The latest period that every input has come far enough for. `restate` and `keep` count back from it. */
  private findNewest(): Period {
    const { first, last } = this.bounds;
    let low = first - 1;
    let high = last;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.question.inputs.every((input) => this.hasReached(input, middle))) low = middle;
      else high = middle - 1;
    }
    return Math.min(low, last);
  }

  /** A window without an end waits for the reader's own period. */
  private hasReached(input: WindowedInput, period: Period): boolean {
    const last = input.window.last === Infinity ? 0 : input.window.last;
    return (
      input.index.reached >= spanRead(this.periods, period, { ...input, window: { first: last, last } }).last
    );
  }

  private decide(period: Period): void {
    const { partitioning, own, lost, force, named, ownWindow } = this.question;
    const existing = (this.published.get(period) ?? (ownWindow && this.expired.get(period)))?.partition;
    const isPastKeep = period <= this.newest - (partitioning.keep ?? Infinity);
    if (isPastKeep && !ownWindow) return;
    if (period < this.bounds.firstBuildable && (!existing || partitioning.snapshot)) return;

    const supply = this.supplyFor(period);
    if (!supply.isThere && supply.heldUp === 0) {
      this.result.waiting ??= period;
      return supply.hasGap ? undefined : this.leaveOut(period);
    }
    const isFresh = existing?.fingerprint === supply.fingerprint && !lost.has(period);
    const isPinned = own.layout.pins?.[period] === supply.fingerprint && !lost.has(period);
    const isNamed = named !== undefined && named.first <= period && period <= named.last;
    const isForced = force && (named ? isNamed : this.isRestated(period));
    if (supply.heldUp > 0 && (named === undefined || isNamed)) return this.block(period);
    if ((isFresh || isPinned) && !isForced) return;

    // Building it again without the rows that have gone from its input would lose them here too.
    const wouldLoseRows =
      existing !== undefined && supply.gone > 0 && !(force && isNamed) && !lost.has(period);
    const isAskedFor = named ? isNamed : !existing || lost.has(period) || this.isRestated(period);
    if (isAskedFor && !wouldLoseRows) this.build(period, supply);
    else if (!existing) this.result.unnamed.push(period);
    else if (!isFresh) this.result.outdated.push(period);
  }

  private supplyFor(period: Period): Supply {
    const { inputs, ownWindow, common } = this.question;
    const found = inputs.map((input) => input.index.find(spanRead(this.periods, period, input)));
    const total = (key: keyof Findings): number => found.reduce((sum, findings) => sum + findings[key], 0);
    const past = ownWindow && { first: period + ownWindow.first, last: period + ownWindow.last };
    const own = past && this.self.find(past);
    const hasGap = total('missing') + (own?.missing ?? 0) > 0;
    const isOwnThere = !past || this.hasOwnReached(past.last);
    return {
      isThere: !hasGap && isOwnThere && inputs.every((input) => this.hasReached(input, period)),
      hasGap,
      gone: total('gone'),
      heldUp: total('heldUp') + (own?.heldUp ?? 0),
      fingerprint: hash([common, period, found.map(({ digest }) => digest), own?.digest]).slice(0, 16),
    };
  }

  private hasOwnReached(period: Period): boolean {
    return (
      this.question.partitioning.snapshot === true ||
      period < this.bounds.first ||
      this.self.reached >= period
    );
  }

  private isRestated(period: Period): boolean {
    return period > this.newest - (this.question.partitioning.restate ?? Infinity);
  }

  private build(period: Period, { fingerprint, gone }: Supply): void {
    const stamp = randomBytes(6).toString('hex');
    this.result.build.push({ period, fingerprint, stamp });
    if (gone > 0) this.result.incomplete.push(period);
    if (this.expired.has(period) && this.question.ownWindow) this.result.replayed.push(period);
    this.self.set(period, stamp);
  }

  private block(period: Period): void {
    this.result.blocked.push(period);
    this.self.holdUp(period);
  }

  /** A period that the model no longer has, or whose inputs are no longer there. */
  private leaveOut(period: Period): void {
    const { partitioning, named } = this.question;
    if (!this.published.has(period) || partitioning.snapshot) return;
    const isAskedFor = named ? named.first <= period && period <= named.last : this.isRestated(period);
    if (!isAskedFor) return void this.result.outdated.push(period);
    this.result.remove.push(period);
    this.self.delete(period);
  }

  /** To build a period that reads one which has gone, the model starts again from its first. Their stamps stay. */
  private replayExpired(): void {
    const { ownWindow, partitioning } = this.question;
    const { build, replayed } = this.result;
    if (!ownWindow || partitioning.snapshot) return;
    const planned = new Set(build.map(({ period }) => period));
    const gone = [...this.expired.values()]
      .map(({ partition }) => partition)
      .filter(({ period }) => period >= this.bounds.first && !planned.has(period));
    const latestGone = gone.at(-1)?.period ?? -Infinity;
    if (!build.some(({ period }) => period + ownWindow.first <= latestGone)) return;
    build.push(...gone.map(({ period, fingerprint, stamp }) => ({ period, fingerprint, stamp })));
    build.sort((a, b) => a.period - b.period);
    replayed.push(...gone.map(({ period }) => period));
    replayed.sort((a, b) => a - b);
  }
}
