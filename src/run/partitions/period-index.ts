import type { Period, Periods, Span } from '../../periods.js';
import { periodsOf } from '../../warehouse/partitions/store.js';
import type { PartitionedTable } from '../../warehouse/version.js';

/** What a reader finds in a span of an input's periods. */
export interface Findings {
  /** The sum of the partitions' stamps: the same for as long as they are. */
  digest: number;
  /** Periods that the input has yet to build. */
  missing: number;
  /** Periods that have fallen away by `keep`, or that their owner deleted. */
  gone: number;
  /** Periods that failed, or were blocked, in this run. */
  heldUp: number;
}

interface Entry {
  stamp: string;
  isGone: boolean;
}

const NOTHING: Findings = { digest: 0, missing: 0, gone: 0, heldUp: 0 };
/** Stamps have 48 bits, and so their sums stay exact. */
const MODULUS = 2 ** 48;

/**
 * A partitioned table as its readers see it. Running totals make any window cost the same, however long it is.
 * A period may be changed only until a window has reached it.
 */
export class PeriodIndex {
  readonly periods: Periods;
  private readonly entries = new Map<Period, Entry>();
  private readonly heldUp: Set<Period>;
  private readonly unsettled: Set<Period>;
  /** What lies before each period, from `first` on. */
  private readonly totals: Findings[] = [NOTHING];
  private newest = -Infinity;
  private start: Period;

  constructor(
    readonly table: PartitionedTable,
    heldUp: Iterable<Period> = [],
  ) {
    const { layout, segments, expired = [] } = table;
    this.periods = periodsOf(layout);
    this.heldUp = new Set(heldUp);
    this.unsettled = new Set(Object.keys(layout.unsettled ?? {}).map(Number));
    this.start = layout.first ?? Infinity;
    for (const { partition } of expired) this.set(partition.period, partition.stamp, true);
    for (const { partition } of segments) this.set(partition.period, partition.stamp);
    for (const period of [...this.heldUp, ...this.unsettled]) this.extendTo(period);
  }

  /** The periods before it are empty. Infinite while the table has none. */
  get first(): Period {
    return this.start;
  }

  /** The first period that has not fallen away. */
  get firstKept(): Period {
    return Math.max(this.start, this.table.layout.keptFrom ?? -Infinity);
  }

  /** The latest period that it has come to. */
  get reached(): Period {
    return this.newest;
  }

  set(period: Period, stamp: string, isGone = false): void {
    this.entries.set(period, { stamp, isGone });
    this.extendTo(period);
  }

  holdUp(period: Period): void {
    this.heldUp.add(period);
    this.extendTo(period);
  }

  delete(period: Period): void {
    this.entries.delete(period);
    while (this.newest >= this.start && !this.entries.has(this.newest)) this.newest--;
  }

  find({ first, last }: Span): Findings {
    const end = Math.min(last, this.newest) + 1;
    if (end <= Math.max(first, this.start)) return NOTHING;
    const before = this.totalsBefore(Math.max(first, this.start));
    const after = this.totalsBefore(end);
    return {
      digest: (after.digest - before.digest + MODULUS) % MODULUS,
      missing: after.missing - before.missing,
      gone: after.gone - before.gone,
      heldUp: after.heldUp - before.heldUp,
    };
  }

  private extendTo(period: Period): void {
    this.start = Math.min(this.start, period);
    this.newest = Math.max(this.newest, period);
  }

  private totalsBefore(end: Period): Findings {
    for (
      let sum = this.totals.at(-1) ?? NOTHING;
      this.totals.length <= end - this.start;
      this.totals.push(sum)
    ) {
      const own = this.findingsAt(this.start + this.totals.length - 1);
      sum = {
        digest: (sum.digest + own.digest) % MODULUS,
        missing: sum.missing + own.missing,
        gone: sum.gone + own.gone,
        heldUp: sum.heldUp + own.heldUp,
      };
    }
    return this.totals[end - this.start] ?? NOTHING;
  }

  private findingsAt(period: Period): Findings {
    const entry = this.entries.get(period);
    const isWithdrawn =
      this.table.layout.isExternal === true && entry?.isGone === true && period >= this.firstKept;
    const isGone = !isWithdrawn && (entry?.isGone ?? period < this.firstKept);
    const { gaps, first = -Infinity } = this.table.layout;
    const isExpected = (gaps === 'missing' && period >= first) || this.unsettled.has(period);
    return {
      digest: entry ? parseInt(entry.stamp, 16) : 0,
      missing: Number(isWithdrawn || (!entry && !isGone && isExpected)),
      gone: Number(isGone),
      heldUp: Number(this.heldUp.has(period)),
    };
  }
}
