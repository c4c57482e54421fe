import type { DateOrder } from '../spec/source-spec.js';
import { SERIAL_DATE, SHORT_DATE } from '../spec/spellings.js';
import type { Evidence } from './text-format.js';

const SHORT = new RegExp(SHORT_DATE);
const SERIAL = new RegExp(SERIAL_DATE);
const SETTLED = 500;

type Verdict = Pick<
  Evidence,
  'dates' | 'datesBasis' | 'dateMarks' | 'unclearDate' | 'mixedDates' | 'serialDates'
>;

interface Tally {
  votes: Record<DateOrder, number>;
  /** Of the sampled dates alone, since a search finds only those that vote. */
  sampledVotes: number;
  sampledUnclear: number;
  /** Votes that a column of months gave. */
  byMonth: number;
  unclear?: string;
}

/** Whether a file writes the day or the month first. A number above 12 shows it, and so does a column of months. */
export class DateVotes {
  /** Finds the lines that may hold a vote. */
  readonly clue = String.raw`\b(?:(?:1[3-9]|2\d|3[01])[/.-] ?\d\d?|\d\d?[/.-] ?(?:1[3-9]|2\d|3[01]))[/.-] ?\d\d`;
  private tally = emptyTally();
  private readonly marks = new Set<string>();
  private seen = 0;
  private serials = 0;

  see(value: string, month: number | undefined, isSampled: boolean): void {
    this.seen++;
    if (SERIAL.test(value)) this.serials++;
    const date = parseShortDate(value);
    if (!date || !this.admit(date.mark)) return;
    const order = orderShown(date, month);
    const { tally } = this;
    if (order === 'unclear') {
      tally.unclear ??= value;
      if (isSampled) tally.sampledUnclear++;
    } else if (order !== 'either') {
      tally.votes[order]++;
      if (isSampled) tally.sampledVotes++;
      if (Math.max(date.first, date.second) <= 12) tally.byMonth++;
    }
  }

  isOpen(): boolean {
    const { unclear, votes } = this.tally;
    return unclear !== undefined && votes.day_first + votes.month_first < SETTLED;
  }

  verdict(lines: number): Verdict {
    const { votes, unclear } = this.tally;
    const order = votes.day_first > votes.month_first ? 'day_first' : 'month_first';
    const most = votes[order];
    const fewest = Math.min(votes.day_first, votes.month_first);
    const isSplit = fewest > 0 && (fewest === most || (fewest > 2 && fewest * 20 > most));
    // Dates with dots are day first, and a bad value or two must not turn them all around.
    const isStray = this.marks.has('.') && order === 'month_first' && most < SETTLED && most * 25 < lines;
    const mixedDates = isSplit || (most > 0 && unclear !== undefined && isStray);
    const found: Verdict = {
      dateMarks: [...this.marks].join('') || undefined,
      unclearDate: unclear,
      mixedDates: mixedDates || undefined,
      serialDates: this.serials * 2 > this.seen || undefined,
    };
    if (most === 0 || mixedDates) return found;
    if (!this.isProof(most, fewest)) return { ...found, dates: order, datesBasis: 'hint' };
    return { ...found, dates: order, datesBasis: 'proof', unclearDate: undefined };
  }

  /** Three days in five are above 12, so a file's true order shows in many of its dates. Typing errors are few. */
  private isProof(most: number, fewest: number): boolean {
    const { sampledVotes, sampledUnclear, byMonth, unclear } = this.tally;
    if (fewest * 20 > most) return false;
    if (unclear === undefined || most + fewest >= SETTLED) return true;
    const share = sampledVotes / (sampledVotes + sampledUnclear);
    return ((most >= 2 || byMonth > 0) && share >= 0.25) || (most >= 5 && share >= 0.04);
  }

  /** Beside dates with other marks, those with dots are simply day first, and say nothing of the rest. */
  private admit(mark: string): boolean {
    if (mark === '.' && this.marks.size > 0 && !this.marks.has('.')) return false;
    if (mark !== '.' && this.marks.delete('.')) this.tally = emptyTally();
    this.marks.add(mark);
    return true;
  }
}

interface ShortDate {
  first: number;
  mark: string;
  second: number;
  year: string;
}

function parseShortDate(value: string): ShortDate | undefined {
  const [, a, mark, b, year] = SHORT.exec(value) ?? [];
  if (mark === undefined || year === undefined) return undefined;
  const first = Number(a);
  const second = Number(b);
  const smaller = Math.min(first, second);
  return smaller >= 1 && smaller <= 12 && Math.max(first, second) <= 31
    ? { first, mark, second, year }
    : undefined;
}

function orderShown(
  { first, mark, second, year }: ShortDate,
  month: number | undefined,
): DateOrder | 'either' | 'unclear' {
  // 22-04-16 may also begin with its year, so it proves nothing.
  if (mark === '-' && year.length === 2 && second <= 12 && Number(year) <= 31) return 'unclear';
  if (first === second) return 'either';
  if (first > 12 || (second <= 12 && second === month)) return 'day_first';
  return second > 12 || first === month ? 'month_first' : 'unclear';
}

function emptyTally(): Tally {
  return { votes: { day_first: 0, month_first: 0 }, sampledVotes: 0, sampledUnclear: 0, byMonth: 0 };
}
