import { isAscii } from 'node:buffer';
import { LIMITS, lineTooLong } from '../read/refusal.js';
import { MARKS, ODD_SPACES } from './marks.js';
import { readLine, readRecord, type Dialect } from './read-record.js';
import { countPlainLines } from './scan-lines.js';

/** Turns blocks of lines into blocks with one record to a line, so that Spark can split the file anywhere. */
export class RecordCutter {
  lines = 0;
  blanks = 0;
  quoted = false;
  marked = false;
  /** Text from the start of a record that is not complete yet. */
  private pending = '';

  constructor(
    private readonly dialect: Dialect,
    private readonly width: number,
  ) {}

  push(block: Buffer): Buffer {
    const hasQuotes = block.includes(0x22);
    this.quoted ||= hasQuotes;
    this.marked ||= this.hasOddSpace(block);
    const mayBePlain = this.pending === '' && !(this.dialect.backslash && block.includes('\\"'));
    const lines = mayBePlain ? countPlainLines(block, hasQuotes) : undefined;
    if (lines === undefined) return this.cut(this.pending + block.toString());
    this.lines += lines;
    return block;
  }

  /** What was still held. `isCut` judges a last line that has no line break. */
  end(isCut: (line: string) => boolean): Buffer {
    return this.cut(this.pending, isCut);
  }

  private cut(text: string, isCut?: (line: string) => boolean): Buffer {
    const lines: string[] = [];
    let at = 0;
    while (at < text.length) {
      let record = readRecord(text, at, this.dialect);
      const isUnended = record.end === text.length;
      if (isUnended && !isCut && text.length - at <= LIMITS.lineBytes) break;
      let line = text.slice(at, record.end);
      // A stray quote can pair with one on a later line. Those lines stay apart unless they make a whole row.
      if (/[\r\n]/.test(line) && (record.fault || !this.isWhole(record.fields))) {
        record = readLine(text, at, this.dialect);
        line = text.slice(at, record.end);
      }
      at = record.next;
      if (Buffer.byteLength(line) > LIMITS.lineBytes) throw lineTooLong();
      // Ctrl-Z is how DOS ends a file.
      if (line.trim() === '' || line === '\x1a') {
        this.blanks++;
        continue;
      }
      let landed = line.replaceAll('\n', MARKS.lf).replaceAll('\r', MARKS.cr);
      if (record.end === text.length && isCut?.(landed)) landed = MARKS.cut + landed;
      this.marked ||= landed !== line;
      lines.push(landed, '\n');
      this.lines++;
    }
    this.pending = text.slice(at);
    return Buffer.from(lines.join(''));
  }

  private isWhole(fields: readonly string[]): boolean {
    return (
      fields.length >= this.width && fields.slice(this.width).every((field) => field === '' || field === 'NA')
    );
  }

  private hasOddSpace(block: Buffer): boolean {
    const spaces = isAscii(block) ? ['\t', '\0'] : [...ODD_SPACES];
    return spaces.some((space) => space !== this.dialect.separator && block.includes(space));
  }
}
