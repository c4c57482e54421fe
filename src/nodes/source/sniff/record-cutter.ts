import { isAscii } from 'node:buffer';
import { LIMITS, lineTooLong } from '../read/refusal.js';
import { MARKS, ODD_SPACES } from './marks.js';
import { quoteOf, readLine, readRecord, type TextRecord } from './read-record.js';
import { countPlainLines } from './scan-lines.js';
import { isWhole, type TableShape } from './table-shape.js';

/** Sees each record that has a fault or spans lines, with the number of its first line. It may refuse the file. */
export type QuoteCheck = (text: string, record: TextRecord, lineNumber: number) => void;

/** Turns blocks of lines into blocks with one record to a line, so that Spark can split the file anywhere. */
export class RecordCutter {
  lines = 0;
  blanks = 0;
  quoted = false;
  marked = false;
  formulas = false;
  /** Text from the start of a record that is not complete yet. */
  private pending = '';

  /** `lineNumber` is that of the first line that it gets. */
  constructor(
    private readonly shape: TableShape,
    private lineNumber: number,
    private readonly checkQuotes: QuoteCheck,
    readonly isBlank: (record: string) => boolean,
  ) {}

  push(block: Buffer): Buffer {
    const hasQuotes = this.inspect(block);
    const lines = this.mayBePlain(block, hasQuotes) ? countPlainLines(block, hasQuotes) : undefined;
    if (lines === undefined) return this.join(this.cut(this.pending + block.toString(), false).records);
    this.lines += lines;
    this.lineNumber += lines;
    return block;
  }

  /** The records that end the file, for `join`. `isOpen` when the last has no line break. */
  end(block: Buffer): { records: string[]; isOpen: boolean } {
    this.inspect(block);
    return this.cut(this.pending + block.toString(), true);
  }

  /** Records as they are landed. */
  join(records: readonly string[]): Buffer {
    const filled = records.filter((record) => !this.isBlank(record));
    const text = filled.map((record) => `${withMarks(record)}\n`).join('');
    this.lines += filled.length;
    this.blanks += records.length - filled.length;
    this.marked ||= [MARKS.lf, MARKS.cr, MARKS.cut].some((mark) => text.includes(mark));
    return Buffer.from(text);
  }

  /** Notes what converting the block will need. Returns whether it has quotes. */
  private inspect(block: Buffer): boolean {
    const { dialect } = this.shape;
    const quote = quoteOf(dialect);
    const hasQuotes = quote !== undefined && block.includes(quote);
    const spaces = isAscii(block) ? ['\t', '\0'] : [...ODD_SPACES];
    this.quoted ||= hasQuotes;
    this.marked ||= spaces.some((space) => space !== dialect.separator && block.includes(space));
    this.formulas ||= hasQuotes && block.includes('="');
    return hasQuotes;
  }

  private mayBePlain(block: Buffer, hasQuotes: boolean): boolean {
    const { quote, backslash, escaped } = this.shape.dialect;
    if (this.pending !== '' || (hasQuotes && quote !== undefined)) return false;
    if (escaped && (block.includes('\\\n') || block.includes('\\\r'))) return false;
    return !(hasQuotes && (backslash || escaped) && block.includes('\\"'));
  }

  private cut(text: string, isEnd: boolean): { records: string[]; isOpen: boolean } {
    const records: string[] = [];
    let isOpen = false;
    let at = 0;
    while (at < text.length) {
      const found = readRecord(text, at, this.shape.dialect);
      if (found.end === text.length && !isEnd && text.length - at <= LIMITS.lineBytes) break;
      const record = this.settle(text, at, found);
      const line = text.slice(at, record.end);
      if (Buffer.byteLength(line) > LIMITS.lineBytes) throw lineTooLong();
      const breaks = countLineBreaks(line);
      isOpen = record.end === text.length;
      if (breaks > 0 || (record.fault && !isOpen)) this.checkQuotes(line, record, this.lineNumber);
      records.push(line);
      this.lineNumber += breaks + 1;
      at = record.next;
    }
    this.pending = text.slice(at);
    return { records, isOpen };
  }

  /** A stray quote can pair with one on a later line. Those lines stay apart unless they make a whole row. */
  private settle(text: string, start: number, record: TextRecord): TextRecord {
    const isSound = !record.fault && (!record.quoted.includes(true) || isWhole(record.fields, this.shape));
    if (isSound || !/[\r\n]/.test(text.slice(start, record.end))) return record;
    return readLine(text, start, this.shape.dialect);
  }
}

export function countLineBreaks(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

function withMarks(record: string): string {
  return record.replaceAll('\n', MARKS.lf).replaceAll('\r', MARKS.cr);
}
