import { offsetsOf } from './time-zone.js';

export type Grain = 'hour' | 'day' | 'month';

/** An hour, day or month, as a count of them. The next period is the next number. */
export type Period = number;

/** From the first period to the last, both included. An open end is infinite. */
export interface Span {
  first: Period;
  last: Period;
}

/** The start of a period, as SQL is given it. */
export interface PeriodStart {
  /** `date'2024-01-31'` */
  literal: string;
  /** `2024-01-31` */
  text: string;
}

/** The periods of one grain in one time zone. Times are milliseconds since 1970. */
export interface Periods {
  every: Grain;
  zone: string;
  at(time: number): Period;
  startOf(period: Period): number;
  /** `2024-01-31T05`, `2024-01-31` or `2024-01`. The second of two hours with one name also has its offset. */
  label: (period: Period) => string;
  sqlStart(period: Period): PeriodStart;
  /** Those that overlap a period of any grain, given by its label. */
  within(label: string): Span;
}

const HOUR = 3.6e6;
const DAY = 24 * HOUR;
const LABEL = /^(\d{4}-\d\d)(?:-(\d\d)(?:T(\d\d)([+-]\d\d:\d\d)?)?)?$/;

export const PERIOD_EXAMPLES: Readonly<Record<Grain, string>> = {
  hour: '2024-01-31T05',
  day: '2024-01-31',
  month: '2024-01',
};

/** The grain that a label is written in. Undefined when it names no period, as `2023-02-29` does not. */
export function grainOf(label: string): Grain | undefined {
  const [, month, day, hour] = LABEL.exec(label) ?? [];
  const written = `${month}-${day ?? '01'}T${hour ?? '00'}`;
  const time = Date.parse(`${written}:00:00Z`);
  if (Number.isNaN(time) || !isoOf(time).startsWith(written)) return undefined;
  if (hour !== undefined) return 'hour';
  return day === undefined ? 'month' : 'day';
}

/** The type of the column that holds a period's start. */
export function periodType(every: Grain): string {
  return every === 'hour' ? 'timestamp' : 'date';
}

export function createPeriods(every: Grain, zone: string): Periods {
  const grain = every === 'hour' ? hoursIn(zone) : datesIn(zone, every);
  const periods: Periods = {
    every,
    zone,
    ...grain,
    within(label) {
      const own = createPeriods(grainOf(label) ?? every, zone);
      const named = own.at(timeOf(label, zone));
      // A label without an offset means both of the hours that have it.
      const last = own.label(named + 1).startsWith(label) ? named + 1 : named;
      return overlapping(periods, own, { first: named, last });
    },
  };
  return periods;
}

/** The periods of `target` that overlap a span of another grain or zone. */
export function overlapping(target: Periods, source: Periods, { first, last }: Span): Span {
  if (target.every === source.every && target.zone === source.zone) return { first, last };
  return {
    first: Number.isFinite(first) ? target.at(source.startOf(first)) : first,
    last: Number.isFinite(last) ? target.at(source.startOf(last + 1) - 1) : last,
  };
}

/** Sorted periods as runs of neighbours. */
export function toSpans(sorted: readonly Period[]): Span[] {
  const spans: Span[] = [];
  for (const period of sorted) {
    const open = spans.at(-1);
    if (open?.last === period - 1) open.last = period;
    else spans.push({ first: period, last: period });
  }
  return spans;
}

/** `2024-01-01..2024-01-30, 2024-02-02`, with the middle of a long list left out. */
export function describePeriods(sorted: readonly Period[], { label }: Periods): string {
  const parts = toSpans(sorted).map(({ first, last }) =>
    first === last ? label(first) : `${label(first)}..${label(last)}`,
  );
  return (parts.length > 5 ? [...parts.slice(0, 2), '…', ...parts.slice(-2)] : parts).join(', ');
}

type GrainRules = Pick<Periods, 'at' | 'startOf' | 'label' | 'sqlStart'>;

/** An hour is counted in UTC, so a change of the clocks gives a day of 23 or 25. */
function hoursIn(zone: string): GrainRules {
  const offsetAt = offsetsOf(zone);
  /** In zones such as India's, local hours begin this long after UTC's. */
  const lag = (time: number): number => ((-offsetAt(time) % HOUR) + HOUR) % HOUR;
  const startOf = (period: Period): number => period * HOUR + lag(period * HOUR);
  const localHour = (period: Period): string =>
    isoOf(startOf(period) + offsetAt(startOf(period))).slice(0, 13);
  const offsetOf = (period: Period): string => formatOffset(offsetAt(startOf(period)));
  const suffixOf = (period: Period): string =>
    localHour(period) === localHour(period - 1) ? offsetOf(period) : '';
  return {
    at: (time) => Math.floor((time - lag(time)) / HOUR),
    startOf,
    label: (period) => localHour(period) + suffixOf(period),
    sqlStart(period) {
      const local = `${localHour(period).replace('T', ' ')}:00:00`;
      return { literal: `timestamp'${local}${offsetOf(period)}'`, text: local + suffixOf(period) };
    },
  };
}

function datesIn(zone: string, every: 'day' | 'month'): GrainRules {
  const offsetAt = offsetsOf(zone);
  /** The period's first midnight, as if it were in UTC. */
  const midnightOf = (period: Period): number =>
    every === 'day' ? period * DAY : new Date(0).setUTCFullYear(Math.floor(period / 12), period % 12);
  const dateOf = (period: Period): string => isoOf(midnightOf(period)).slice(0, 10);
  return {
    at(time) {
      const local = new Date(time + offsetAt(time));
      return every === 'day'
        ? Math.floor(local.getTime() / DAY)
        : local.getUTCFullYear() * 12 + local.getUTCMonth();
    },
    startOf: (period) => whenClocksShow(midnightOf(period), offsetAt),
    label: (period) => dateOf(period).slice(0, every === 'day' ? 10 : 7),
    sqlStart: (period) => ({ literal: `date'${dateOf(period)}'`, text: dateOf(period) }),
  };
}

/** SQL for the number of the period that begins at a column's value. */
export function periodNumberSql(every: Grain, column: string): string {
  if (every === 'hour') return `floor(unix_seconds(${column}) / 3600)`;
  return every === 'day' ? `unix_date(${column})` : `(year(${column}) * 12 + month(${column}) - 1)`;
}

function timeOf(label: string, zone: string): number {
  const [, month, day = '01', hour = '00', offset] = LABEL.exec(label) ?? [];
  const time = Date.parse(`${month}-${day}T${hour}:00:00${offset ?? 'Z'}`);
  return offset === undefined ? whenClocksShow(time, offsetsOf(zone)) : time;
}

/** The first moment at which local time is this or later: the clocks may skip it, or show it twice. */
function whenClocksShow(local: number, offsetAt: (time: number) => number): number {
  const candidates = [local - offsetAt(local - DAY), local - offsetAt(local + DAY)];
  return Math.min(...candidates.filter((time) => time + offsetAt(time) >= local));
}

function formatOffset(offset: number): string {
  return (offset < 0 ? '-' : '+') + isoOf(Math.abs(offset)).slice(11, 16);
}

function isoOf(time: number): string {
  return new Date(time).toISOString();
}
