import type { ColumnType } from '../spec/column-type.js';
import type { Evidence } from '../landing/manifest.js';
import { UNCLEAR_NUMBER } from '../spec/spellings.js';

const UNCLEAR = new RegExp(UNCLEAR_NUMBER);
const SETTLED = 20;

/** Whether a file's decimal mark is the point or the comma. */
export class NumberVotes {
  /** Finds the lines that may hold a vote. */
  readonly clue = String.raw`\d[.,](?:\d\d?|\d{4,})(?!\d)|(?:\b0|\d{4}|[.,]\d{3})[.,]\d`;
  private readonly votes = { '.': 0, ',': 0 };
  /** What follows from a value that fits its column in only one reading. */
  private implied: '.' | ',' | undefined;
  private unclear: string | undefined;

  constructor(private readonly separator: string) {}

  see(given: string, type: ColumnType): void {
    const value = given.replace(/[^\d.,eE+-]|[eE][-+]?\d+$/g, '');
    const [mark, other] =
      value.lastIndexOf(',') > value.lastIndexOf('.') ? ([',', '.'] as const) : (['.', ','] as const);
    const marks = value.split(mark).length - 1;
    if (marks === 0 || !/^[-+]?[\d.,]+$/.test(value)) return;
    if (marks > 1) {
      if (/^[-+]?\d{1,3}([.,]\d{2,3})+[.,]\d{3}$/.test(value)) this.votes[other]++;
    } else if (!UNCLEAR.test(value)) {
      this.votes[mark]++;
    } else if (mark === ',' || this.separator === ';') {
      // Only the spreadsheets that separate with semicolons group thousands with points.
      this.unclear ??= given;
      const scale = type.family === 'float' ? 3 : type.family === 'decimal' ? type.scale : 0;
      const losesDigits = /[1-9]/.test(value.slice(-3).slice(scale));
      if (losesDigits || (this.separator === ',' && scale < 3)) this.implied ??= other;
    }
  }

  isOpen(): boolean {
    return this.unclear !== undefined && this.votes['.'] + this.votes[','] < SETTLED;
  }

  verdict(): Pick<Evidence, 'decimal' | 'unclearNumber'> {
    const { '.': points, ',': commas } = this.votes;
    const decimal = points + commas === 0 ? this.implied : commas > points ? ',' : '.';
    return { decimal, unclearNumber: decimal ? undefined : this.unclear };
  }
}
