import type { Bytes } from '../read/peek.js';
import type { Source } from '../spec/source-spec.js';
import { Backslashes } from './backslashes.js';
import { checkBareQuotes } from './bare-quotes.js';
import { declaredFooter, findFooter, GUESSED_FOOTER_LINES, type FileEnd, type Footer } from './footer.js';
import { LastLines } from './last-lines.js';
import { MARKS } from './marks.js';
import { RecordCutter, type QuoteCheck } from './record-cutter.js';
import { Survey } from './survey.js';
import type { TableShape } from './table-shape.js';

const SMALL_BLOCK_BYTES = 1 << 17;
/** Up to this size a file's rows are kept, to see whether its last line is their total. */
const KEPT_BYTES = 1 << 20;

/** The rows of a file on their way to HDFS, and what is learned as they pass. */
export class LandedText {
  readonly cutter: RecordCutter;
  readonly survey: Survey;
  bytes = 0;
  footer: Footer = { lines: 0, notes: [] };
  private readonly backslashes: Backslashes | undefined;
  private quoteNote: string | undefined;
  private kept: string[] | undefined = [];

  /** `firstLine` is the number of the line at which the rows begin. */
  constructor(
    private readonly source: Source,
    private readonly shape: TableShape,
    firstLine: number,
  ) {
    this.survey = new Survey(shape);
    this.backslashes = source.escape === undefined ? new Backslashes(shape) : undefined;
    const checkQuotes: QuoteCheck = (text, record, lineNumber) => {
      if (source.quote !== undefined) return;
      const note = checkBareQuotes(text, record, lineNumber, shape);
      this.quoteNote ??= note;
    };
    this.cutter = new RecordCutter(shape, firstLine, checkQuotes, source.verbatim ? isEmpty : isBlank);
  }

  /** From blocks of whole lines to blocks with one record to a line, without blank lines and the footer. */
  async *from(blocks: Bytes): Bytes {
    const last = new LastLines((this.source.skip_footer ?? GUESSED_FOOTER_LINES) + 1);
    for await (const block of blocks) {
      for (const released of last.push(block)) yield* this.pass(this.cutter.push(released));
    }
    yield* this.passEnd(last.held);
  }

  notes(): string[] {
    const quotes = this.quoteNote === undefined ? [] : [this.quoteNote];
    return [...this.footer.notes, ...quotes, ...(this.backslashes?.notes() ?? [])];
  }

  private *passEnd(block: Buffer): Iterable<Buffer> {
    const { cutter, survey } = this;
    const { records, isOpen } = cutter.end(block);
    const blankEnd = records.splice(records.findLastIndex((record) => !cutter.isBlank(record)) + 1);
    this.footer = this.footerOf(records);
    records.length -= this.footer.lines;
    // A last line with no line break is judged by the others, so they go first.
    const open = isOpen && blankEnd.length + this.footer.lines === 0 ? records.pop() : undefined;
    yield* this.pass(cutter.join([...records, ...blankEnd]));
    if (open !== undefined) yield* this.pass(cutter.join([survey.isCut(open) ? MARKS.cut + open : open]));
  }

  private footerOf(lines: readonly string[]): Footer {
    const end: FileEnd = { lines, earlier: () => this.kept?.join('').split('\n') };
    const count = this.source.skip_footer;
    return count === undefined ? findFooter(end, this.shape) : declaredFooter(end, count, this.shape);
  }

  private *pass(block: Buffer): Iterable<Buffer> {
    if (block.length === 0) return;
    this.bytes += block.length;
    this.survey.read(block);
    this.backslashes?.read(block);
    if (this.bytes > KEPT_BYTES) this.kept = undefined;
    this.kept?.push(block.toString());
    // An upload waits until a large block is sent, but may queue a small one for longer than it is lent.
    yield block.length < SMALL_BLOCK_BYTES ? Buffer.from(block) : block;
  }
}

/** Ctrl-Z is how DOS ends a file. */
function isBlank(record: string): boolean {
  return record.trim() === '' || record === '\x1a';
}

/** Tabs alone can be a row of NULLs. */
function isEmpty(record: string): boolean {
  return record === '';
}
