import { hasDate, isNumeric } from '../spec/column-type.js';
import type { Evidence } from '../landing/manifest.js';
import { normalName, type Match } from './match-columns.js';
import type { Source, SourceColumn } from '../spec/source-spec.js';
import { PLAIN_FALSE, PLAIN_TRUE, plainPattern } from '../spec/spellings.js';
import { DateVotes } from './date-votes.js';
import { LF } from './line-blocks.js';
import { NumberVotes } from './number-votes.js';
import { readRecord, type TextRecord } from './read-record.js';
import { RowShapes } from './row-shapes.js';
import type { Sniffed } from './sniff.js';

/** The gap between sampled lines, in bytes, grows from the first to the second. */
const [FIRST_GAP, LAST_GAP] = [1 << 11, 1 << 18];

interface Watched {
  column: SourceColumn;
  at: number;
  isPlain: (value: string) => boolean;
  unusual: number;
}

/** Learns how a file spells its values: from its first rows, from rows all through it, and from every row that could settle a doubt. */
export class Survey {
  private readonly dates: DateVotes;
  private readonly numbers: NumberVotes;
  private readonly shapes: RowShapes;
  private readonly watched: Watched[];
  private readonly monthAt: number;
  private rows = 0;
  private gap = FIRST_GAP;
  private untilSample: number;

  constructor(
    source: Source,
    private readonly sniffed: Sniffed,
    match: Match,
  ) {
    this.dates = new DateVotes(source);
    this.numbers = new NumberVotes(sniffed.separator);
    this.shapes = new RowShapes(sniffed, match);
    this.monthAt = sniffed.header.map(normalName).indexOf('month');
    this.watched = [...match.fields]
      .filter(([{ type }]) => type.family !== 'string')
      .map(([column, at]) => ({ column, at, isPlain: plainTest(column), unusual: 0 }));
    this.untilSample = (sniffed.sample.at(-1)?.next ?? sniffed.start) - sniffed.start + FIRST_GAP;
    for (const record of sniffed.sample) this.sample(record);
  }

  /** A block with one record to a line. */
  read(block: Buffer): void {
    let at = this.untilSample;
    for (; at < block.length; at += this.gap) {
      this.gap = Math.min(LAST_GAP, Math.ceil(this.gap * 1.05));
      const line = block.toString(
        'utf8',
        block.lastIndexOf(LF, Math.max(0, at - 1)) + 1,
        block.indexOf(LF, at),
      );
      this.sample(readRecord(line, 0, this.sniffed));
    }
    this.untilSample = at - block.length;
    for (const votes of [this.dates, this.numbers]) {
      if (votes.isOpen()) this.search(block.toString(), votes);
    }
  }

  isCut(lastLine: string): boolean {
    return this.shapes.isCut(readRecord(lastLine, 0, this.sniffed));
  }

  evidence(lines: number): Evidence {
    const unusual = this.watched.filter((field) => field.unusual * 50 > this.rows).map(({ at }) => at);
    return { ...this.dates.verdict(lines), ...this.numbers.verdict(), ...this.shapes.verdict(), unusual };
  }

  private sample(record: TextRecord): void {
    if (record.fault || !record.fields.some(Boolean)) return;
    this.rows++;
    // A last line with no line break is judged by the others, so it is not one of them.
    if (record.next > record.end || record !== this.sniffed.sample.at(-1) || this.rows === 1)
      this.shapes.see(record);
    for (const field of this.watched) if (!field.isPlain(record.fields[field.at] ?? '')) field.unusual++;
    this.vote(record, undefined);
  }

  private search(text: string, votes: DateVotes | NumberVotes): void {
    const clue = new RegExp(votes.clue, 'g');
    for (let found; votes.isOpen() && (found = clue.exec(text));) {
      const end = text.indexOf('\n', found.index);
      this.vote(readRecord(text.slice(text.lastIndexOf('\n', found.index) + 1, end), 0, this.sniffed), votes);
      clue.lastIndex = end + 1;
    }
  }

  private vote({ fields }: TextRecord, only: DateVotes | NumberVotes | undefined): void {
    for (const { column, at } of this.watched) {
      const value = fields[at] ?? '';
      if (value === '' || column.duration) continue;
      if (hasDate(column.type)) {
        const month = column.from.includes('month') ? Number(fields[this.monthAt]) : undefined;
        if (only !== this.numbers) this.dates.see(value, month);
      } else if (only !== this.dates && (isNumeric(column.type) || /^\d/.test(value))) {
        this.numbers.see(value, column.type);
      }
    }
  }
}

function plainTest(column: SourceColumn): (value: string) => boolean {
  const pattern = new RegExp(plainPattern(column) ?? '');
  const words = column.type.family === 'boolean' ? [...PLAIN_TRUE, ...PLAIN_FALSE] : undefined;
  return (value) => value === '' || value === 'NA' || (words ? words.includes(value) : pattern.test(value));
}
