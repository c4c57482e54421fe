import { Refusal } from '../read/refusal.js';
import { excerpt } from './excerpt.js';
import { readRecord, type Dialect } from './read-record.js';
import { isWhole, type TableShape } from './table-shape.js';

/** A file of Windows paths has a backslash in every line, so the search ends after this much of such text. */
const MAX_BYTES = 16 << 20;
const CURE =
  'If they are escapes, set `escape: backslash` in the source. If they are text, set `escape: none`.';

/** Looks for backslash escapes in a file whose source says nothing of them. */
export class Backslashes {
  private searched = 0;
  private example: string | undefined;
  /** Some backslash stands before a character that no exporter escapes. */
  private isText = false;
  /** The last line of the block before, if it ended in a backslash. */
  private unfinished = '';

  constructor(private readonly shape: TableShape) {}

  /** A block with one record to a line. Refuses the file if a row is whole only with its escapes undone. */
  read(block: Buffer): void {
    if (this.searched > MAX_BYTES || (this.unfinished === '' && !block.includes(0x5c))) return;
    this.searched += block.length;
    const text = this.unfinished + block.toString();
    this.unfinished = '';
    for (let at = text.indexOf('\\'); at >= 0;) {
      const start = text.lastIndexOf('\n', at) + 1;
      const next = text.indexOf('\n', at) + 1;
      this.readLine(text, start, next);
      at = text.indexOf('\\', next);
    }
  }

  notes(): string[] {
    if (this.example === undefined || this.isText) return [];
    return [`Backslashes are kept as they are, as in ${excerpt(this.example)}. ${CURE}`];
  }

  private readLine(text: string, start: number, next: number): void {
    const line = text.slice(start, next);
    const escapes = line.match(/\\[^]/g) ?? [];
    if (escapes.every((escape) => escape === '\\N')) return;
    this.isText ||= escapes.some((escape) => /[^\P{L}ntrbfvxZN]|[1-9]/u.test(escape));
    if (escapes.some((escape) => /^\\[\\ntr]/.test(escape))) this.example ??= line;

    const { dialect } = this.shape;
    const escaped = readRecord(text, start, { ...dialect, escaped: true });
    if (escaped.end === text.length && !escaped.fault) this.unfinished ||= text.slice(start);
    else if (
      !escaped.fault &&
      isWhole(escaped.fields, this.shape) &&
      !this.areRows(text.slice(start, escaped.end), dialect)
    )
      throw new Refusal(
        `The line ${excerpt(line)} is a whole row only if its backslashes are escapes. ${CURE}`,
      );
  }

  private areRows(text: string, dialect: Dialect): boolean {
    return text.split('\n').every((line) => {
      const { fields, fault } = readRecord(line, 0, dialect);
      return !fault && isWhole(fields, this.shape);
    });
  }
}
