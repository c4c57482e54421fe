import { hasDate, isNumeric } from '../spec/column-type.js';
import type { SourceColumn } from '../spec/source-spec.js';
import { PLAIN_FALSE, PLAIN_TRUE, plainPattern, toHalfWidth } from '../spec/spellings.js';
import { DateVotes } from './date-votes.js';
import { LF } from './line-blocks.js';
import { MARKS } from './marks.js';
import { normalName } from './match-columns.js';
import { NumberVotes } from './number-votes.js';
import { readRecord, type TextRecord } from './read-record.js';
import { RowShapes } from './row-shapes.js';
import type { TableShape } from './table-shape.js';
import type { Evidence } from './text-format.js';

/** So many rows are all sampled. After them the gap between sampled lines grows, in bytes. */
const FIRST_ROWS = 200;
const GAP = { first: 1 << 11, last: 1 << 18 };
/** A date that can be derived from such an input has the same month as the file's own `Month` field. */
const MONTH_INPUT = /^month(_of_year)?$/;

interface Watched {
  column: SourceColumn;
  at: number;
  isPlain: (value: string) => boolean;
  unusual: number;
}

/** Learns how a file spells its values: from its first rows, from rows all through it, and from every row that could settle an ambiguity. */
export class Survey {
  private readonly dates = new DateVotes();
  private readonly numbers: NumberVotes;
  private readonly shapes: RowShapes;
  private readonly watched: Watched[];
  private readonly monthAt: number;
  private rows = 0;
  private gap = GAP.first;
  private untilSample = 0;
  private hasOpenEnd = false;

  constructor(
    private readonly shape: TableShape,
    private readonly readLine = (line: string): TextRecord => readRecord(line, 0, shape.dialect),
  ) {
    this.numbers = new NumberVotes(shape.dialect.separator);
    this.shapes = new RowShapes(shape);
    this.monthAt = shape.header.map(normalName).indexOf('month');
    this.watched = [...shape.match.fields]
      .filter(([{ type }]) => type.family !== 'string')
      .map(([column, at]) => ({ column, at, isPlain: plainTest(column), unusual: 0 }));
  }

  /** A block with one record to a line. */
  read(block: Buffer): void {
    const sampled = this.sampleLines(block);
    for (const votes of [this.dates, this.numbers]) {
      if (votes.isOpen()) this.search(block, votes, sampled);
    }
  }

  /** Judges a last line that has no line break, by the lines that were read before it. */
  isCut(lastLine: string): boolean {
    const record = readRecord(lastLine, 0, this.shape.dialect);
    if (this.rows === 0 && !record.fault) this.shapes.see(record);
    this.hasOpenEnd = true;
    return this.shapes.isCut(record);
  }

  evidence(lines: number): Evidence {
    const unusual = this.watched.filter((field) => field.unusual * 50 > this.rows).map(({ at }) => at);
    const numbers = this.numbers.verdict(this.rows < FIRST_ROWS);
    return { ...this.dates.verdict(lines), ...numbers, ...this.shapes.verdict(), unusual };
  }

  /** Returns where the sampled lines begin. */
  private sampleLines(block: Buffer): Set<number> {
    const starts = new Set<number>();
    let at = this.untilSample;
    while (at < block.length) {
      const start = startOfLine(block, at);
      const next = block.indexOf(LF, at) + 1;
      starts.add(start);
      this.sample(this.recordAt(block, start, next));
      at = this.rows < FIRST_ROWS ? next : Math.max(next, at + this.widenGap());
    }
    this.untilSample = at - block.length;
    return starts;
  }

  private widenGap(): number {
    return (this.gap = Math.min(GAP.last, Math.ceil(this.gap * 1.05)));
  }

  private sample(record: TextRecord): void {
    const { fields } = record;
    if (record.fault || !fields.some(Boolean) || fields[0]?.startsWith(MARKS.cut)) return;
    this.rows++;
    if (!this.hasOpenEnd) this.shapes.see(record);
    for (const field of this.watched) if (!field.isPlain(unmarked(fields[field.at] ?? ''))) field.unusual++;
    this.voteOnDates(fields, true);
    this.voteOnNumbers(fields);
  }

  private search(block: Buffer, votes: DateVotes | NumberVotes, sampled: ReadonlySet<number>): void {
    // The clues are ASCII, and this way their offsets are those of the block.
    const text = block.toString('latin1');
    const clue = new RegExp(votes.clue, 'g');
    for (let found; votes.isOpen() && (found = clue.exec(text));) {
      const start = startOfLine(block, found.index);
      clue.lastIndex = block.indexOf(LF, found.index) + 1;
      if (sampled.has(start)) continue;
      const { fields } = this.recordAt(block, start, clue.lastIndex);
      if (votes === this.dates) this.voteOnDates(fields, false);
      else this.voteOnNumbers(fields);
    }
  }

  private recordAt(block: Buffer, start: number, next: number): TextRecord {
    return this.readLine(block.toString('utf8', start, next));
  }

  private voteOnDates(fields: readonly string[], isSampled: boolean): void {
    for (const { column, at } of this.watched) {
      const value = fields[at];
      if (!value || !hasDate(column.type)) continue;
      const month = column.from.some((name) => MONTH_INPUT.test(name))
        ? Number(fields[this.monthAt])
        : undefined;
      this.dates.see(toHalfWidth(unmarked(value)), month, isSampled);
    }
  }

  private voteOnNumbers(fields: readonly string[]): void {
    for (const { column, at } of this.watched) {
      const value = fields[at];
      if (!value || value.endsWith(MARKS.number) || column.duration || hasDate(column.type)) continue;
      if (isNumeric(column.type) || /^\d/.test(value)) this.numbers.see(toHalfWidth(value), column.type);
    }
  }
}

function unmarked(value: string): string {
  return value.replace(MARKS.number, '');
}

function startOfLine(block: Buffer, at: number): number {
  return at === 0 ? 0 : block.lastIndexOf(LF, at - 1) + 1;
}

function plainTest(column: SourceColumn): (value: string) => boolean {
  const pattern = new RegExp(plainPattern(column) ?? '');
  const words = column.type.family === 'boolean' ? [...PLAIN_TRUE, ...PLAIN_FALSE] : undefined;
  return (value) => value === '' || value === 'NA' || (words ? words.includes(value) : pattern.test(value));
}
