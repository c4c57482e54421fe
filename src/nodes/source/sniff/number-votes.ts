import type { ColumnType } from '../spec/column-type.js';
import { UNCLEAR_NUMBER } from '../spec/spellings.js';
import type { Evidence } from './text-format.js';

const UNCLEAR = new RegExp(UNCLEAR_NUMBER);
const SETTLED = 20;
const OTHER = { '.': ',', ',': '.' } as const;

type Mark = keyof typeof OTHER;

/** Whether a file's decimal mark is the point or the comma. */
export class NumberVotes {
  /** Finds the lines that may hold a vote. */
  readonly clue = String.raw`\d[.,](?:\d\d?|\d{4,})(?!\d)|(?:\b0|\d{4}|[.,]\d{3})[.,]\d`;
  /** Values that are numbers under one decimal mark only, such as `0,5`. */
  private readonly votes = { '.': 0, ',': 0 };
  /** Values that fit their column under one decimal mark only, such as `1.605` in an int. */
  private readonly implied = { '.': 0, ',': 0 };
  /** Values that fit under both, by the mark that they have. */
  private readonly undecided = { '.': 0, ',': 0 };
  private unclear: string | undefined;

  constructor(private readonly separator: string) {}

  see(given: string, type: ColumnType): void {
    const value = given.replace(/[^\d.,eE+-]|[eE][-+]?\d+$/g, '');
    const mark = value.lastIndexOf(',') > value.lastIndexOf('.') ? ',' : '.';
    const marks = value.split(mark).length - 1;
    if (marks === 0 || !/^[-+]?[\d.,]+$/.test(value)) return;
    if (marks > 1) {
      if (/^[-+]?\d{1,3}([.,]\d{2,3})+[.,]\d{3}$/.test(value)) this.votes[OTHER[mark]]++;
    } else if (UNCLEAR.test(value)) {
      this.seeUnclear(given, mark, value.slice(-3), scaleOf(type));
    } else {
      this.votes[mark]++;
    }
  }

  isOpen(): boolean {
    return this.unclear !== undefined && this.votes['.'] + this.votes[','] < SETTLED;
  }

  /** `sawAll` when no row was left out of the sample. */
  verdict(sawAll: boolean): Pick<Evidence, 'decimal' | 'decimalBasis' | 'unclearNumber'> {
    const decimal = leader(this.votes) ?? leader(this.implied);
    if (decimal === undefined) return { unclearNumber: this.unclear };
    const support = this.votes[decimal] + this.implied[decimal];
    // Following a stray cell would multiply all of these by a thousand.
    if (decimal === ',' && support * 10 < this.undecided['.'])
      return { decimal, decimalBasis: 'outlier', unclearNumber: this.unclear };
    return { decimal, decimalBasis: this.isProof(decimal, support, sawAll) ? 'proof' : 'hint' };
  }

  private seeUnclear(given: string, mark: Mark, fraction: string, scale: number): void {
    const losesDigits = /[1-9]/.test(fraction.slice(scale));
    // Only the spreadsheets that separate with semicolons group thousands with points.
    const mayBeThousands = mark === ',' || this.separator === ';';
    if (mayBeThousands) this.unclear ??= given;
    if (mayBeThousands && (losesDigits || (this.separator === ',' && scale < 3))) this.implied[OTHER[mark]]++;
    else if (!losesDigits) this.undecided[mark]++;
  }

  /** The values that show the mark must outweigh those whose meaning it decides. */
  private isProof(mark: Mark, support: number, sawAll: boolean): boolean {
    const other = OTHER[mark];
    const atStake = this.undecided[other] + this.implied[other] + this.undecided[mark] / 4;
    const needed = sawAll && atStake === 0 ? 1 : 2;
    return this.votes[mark] >= Math.max(needed, this.votes[other] * 4) && support > atStake;
  }
}

function leader(counts: Record<Mark, number>): Mark | undefined {
  if (counts['.'] + counts[','] === 0) return undefined;
  return counts[','] > counts['.'] ? ',' : '.';
}

function scaleOf(type: ColumnType): number {
  if (type.family === 'decimal') return type.scale;
  return type.family === 'float' ? 3 : 0;
}
