import type { Evidence } from '../landing/manifest.js';
import type { DateOrder, Source } from '../spec/source-spec.js';
import { SERIAL_DATE, SHORT_DATE } from '../spec/spellings.js';

const SHORT = new RegExp(SHORT_DATE);
const SERIAL = new RegExp(SERIAL_DATE);
const SETTLED = 500;

/** The order that holds for a date when its file proves none. Only day-first countries write dots. */
export function declaredOrder(source: Source, mark: string): DateOrder | undefined {
  return mark === '.' ? 'day_first' : mark === '/' ? source.slash_dates : source.dash_dates;
}

/** Whether a file writes the day or the month first. A number above 12 shows it, and so does a column of months. */
export class DateVotes {
  /** Finds the lines that may hold a vote. */
  readonly clue = String.raw`\b(?:(?:1[3-9]|2\d|3[01])[/.-] ?\d\d?|\d\d?[/.-] ?(?:1[3-9]|2\d|3[01]))[/.-] ?\d\d`;
  private votes = { day_first: 0, month_first: 0 };
  private unclear: { value: string; mark: string } | undefined;
  private readonly marks = new Set<string>();
  private seen = 0;
  private serials = 0;

  constructor(private readonly source: Source) {}

  see(value: string, month: number | undefined): void {
    this.seen++;
    if (SERIAL.test(value)) this.serials++;
    const [, a, mark = '', b, year = ''] = SHORT.exec(value) ?? [];
    const [first, second] = [Number(a), Number(b)];
    if (!(first >= 1 && second >= 1 && Math.min(first, second) <= 12 && Math.max(first, second) <= 31))
      return;
    // Beside dates with other marks, those with dots are simply day first, and say nothing of the rest.
    if (mark === '.' && this.marks.size > 0 && !this.marks.has('.')) return;
    if (mark !== '.' && this.marks.delete('.'))
      [this.votes, this.unclear] = [{ day_first: 0, month_first: 0 }, undefined];
    this.marks.add(mark);
    // 22-04-16 may also begin with its year, so it proves nothing.
    if (mark === '-' && year.length === 2 && second <= 12 && Number(year) <= 31)
      this.unclear ??= { value, mark };
    else if (first === second) return;
    else if (first > 12 || (second <= 12 && second === month)) this.votes.day_first++;
    else if (second > 12 || first === month) this.votes.month_first++;
    else this.unclear ??= { value, mark };
  }

  isOpen(): boolean {
    return this.unclear !== undefined && this.votes.day_first + this.votes.month_first < SETTLED;
  }

  verdict(
    lines: number,
  ): Pick<Evidence, 'dates' | 'dateMarks' | 'unclearDate' | 'mixedDates' | 'serialDates'> {
    const { day_first: days, month_first: months } = this.votes;
    const [most, fewest] = [Math.max(days, months), Math.min(days, months)];
    const order = days > months ? 'day_first' : 'month_first';
    const declared = this.unclear && declaredOrder(this.source, this.unclear.mark);
    // A bad value or two must not turn every other date of the file around.
    const isStray =
      most > 0 && declared !== undefined && declared !== order && most < SETTLED && most * 25 < lines;
    const mixedDates = isStray || (fewest > 0 && (fewest === most || (fewest > 2 && fewest * 20 > most)));
    const isProven = most > 0 && !mixedDates;
    return {
      dates: isProven ? order : undefined,
      dateMarks: [...this.marks].join('') || undefined,
      unclearDate: isProven ? undefined : this.unclear?.value,
      mixedDates: mixedDates || undefined,
      serialDates: this.serials * 2 > this.seen || undefined,
    };
  }
}
