import { formatCount } from '../../../wording.js';
import { BufferPool } from '../read/buffer-pool.js';
import type { Bytes } from '../read/peek.js';
import { LIMITS, Refusal } from '../read/refusal.js';
import { excerpt } from '../sniff/excerpt.js';
import { CR, LF } from '../sniff/line-blocks.js';
import { MARKS } from '../sniff/marks.js';
import { RecordFields } from './record-fields.js';
import {
  CLOSE_BRACKET,
  COMMA,
  INCOMPLETE,
  INVALID,
  isSpace,
  OPEN_BRACE,
  OPEN_BRACKET,
  skipSpace,
  skipValue,
} from './scan-json.js';

const SLICE_BYTES = 1 << 20;
const BLOCK_BYTES = 1 << 20;
const BOM = Buffer.from('\ufeff');
/** What a step returns when it needs more bytes. */
const MORE = -1;

/**
 * In `lines`, each line is a record, and a broken one harms no other. In `values`, records follow each other in any
 * layout, in an array or not, and after a broken one it cannot be told where the next begins.
 */
type Form = 'lines' | 'values';

/** From JSON in any of its forms to blocks with one record to a line. */
export class JsonRecords {
  lines = 0;
  blanks = 0;
  hasArray = false;
  private readonly fields = new RecordFields();
  private readonly pool = new BufferPool(BLOCK_BYTES + LIMITS.lineBytes + 2 * LIMITS.columns);
  private out = this.pool.take();
  private written = 0;
  private form: Form | undefined;
  private isInArray = false;

  /** The keys so far, by their place in a line. */
  get keys(): readonly string[] {
    return this.fields.keys;
  }

  /** `chunks` are UTF-8, and may end anywhere. The blocks are lent. */
  async *from(chunks: Bytes): Bytes {
    const window = Buffer.allocUnsafeSlow(LIMITS.lineBytes + SLICE_BYTES);
    let held = 0;
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        held += chunk.copy(window, held, at, Math.min(chunk.length, at + SLICE_BYTES));
        const done = yield* this.readAll(window.subarray(0, held), false);
        window.copyWithin(0, done, held);
        if ((held -= done) > LIMITS.lineBytes) throw this.tooLong();
      }
    }
    yield* this.readAll(window.subarray(0, held), true);
    if (this.isInArray) throw this.cutOff();
    if (this.written > 0) yield Buffer.from(this.out.subarray(0, this.written));
  }

  /** Returns how many of the bytes it is done with. */
  private *readAll(bytes: Buffer, isEnd: boolean): Generator<Buffer, number> {
    let at = 0;
    while (at < bytes.length) {
      const next = this.step(bytes, at, isEnd);
      if (next === MORE) break;
      at = next;
      if (this.written < BLOCK_BYTES) continue;
      yield this.out.subarray(0, this.written);
      this.out = this.pool.take();
      this.written = 0;
    }
    return at;
  }

  private step(bytes: Buffer, at: number, isEnd: boolean): number {
    if (bytes[at] === BOM[0]) {
      if (at + BOM.length > bytes.length && !isEnd) return MORE;
      if (BOM.equals(bytes.subarray(at, at + BOM.length))) return at + BOM.length;
    }
    if (this.form === 'lines') return this.readLine(bytes, at, isEnd);
    if (isSpace(bytes[at])) return skipSpace(bytes, at, bytes.length);
    if (this.form === 'values') return this.readValue(bytes, at, isEnd);
    this.form = formOf(bytes, at, isEnd);
    return this.form === undefined ? MORE : at;
  }

  private readLine(bytes: Buffer, at: number, isEnd: boolean): number {
    const lineBreak = bytes.indexOf(LF, at);
    if (lineBreak < 0 && !isEnd) return MORE;
    const end = lineBreak < 0 ? bytes.length : lineBreak;
    if (end - at > LIMITS.lineBytes) throw this.tooLong();
    const start = skipSpace(bytes, at, end);
    if (start === end) {
      this.blanks++;
      return end + 1;
    }
    const recordEnd = this.fields.read(bytes, start, end);
    if (recordEnd >= 0 && skipSpace(bytes, recordEnd, end) === end) this.writeRecord(bytes);
    else
      this.writeOther(
        recordEnd === INCOMPLETE && lineBreak < 0 ? MARKS.cut : MARKS.unparsed,
        bytes.subarray(start, end),
      );
    return end + 1;
  }

  private readValue(bytes: Buffer, at: number, isEnd: boolean): number {
    const first = bytes[at];
    if (first === COMMA) return at + 1;
    if (first === (this.isInArray ? CLOSE_BRACKET : OPEN_BRACKET)) {
      this.isInArray = !this.isInArray;
      this.hasArray = true;
      return at + 1;
    }
    const isObject = first === OPEN_BRACE;
    const end = isObject ? this.fields.read(bytes, at, bytes.length) : skipValue(bytes, at, bytes.length, 0);
    if (end === INCOMPLETE && !isEnd) return MORE;
    if (end === INCOMPLETE) throw this.cutOff();
    if (end === INVALID || !(isObject || this.isInArray)) throw this.damaged(bytes.subarray(at, at + 400));
    if (end - at > LIMITS.lineBytes) throw this.tooLong();
    if (isObject) this.writeRecord(bytes);
    else this.writeOther(MARKS.unparsed, bytes.subarray(at, end));
    return end;
  }

  private writeRecord(bytes: Buffer): void {
    this.written = this.fields.write(bytes, this.out, this.written);
    this.lines++;
  }

  private writeOther(mark: string, text: Buffer): void {
    const { out } = this;
    let to = this.written + out.write(mark, this.written);
    const end = text.at(-1) === CR ? -1 : text.length;
    for (const byte of text.subarray(0, end)) out[to++] = byte === CR || byte === LF ? 0x20 : byte;
    out[to] = LF;
    this.written = to + 1;
    this.lines++;
  }

  private damaged(start: Buffer): Refusal {
    const shown = excerpt(start.toString().replace(/\s+/g, ' '));
    return new Refusal(
      `Its JSON is damaged in record ${formatCount(this.lines + 1)}, which begins ${shown}.`,
    );
  }

  private cutOff(): Refusal {
    return new Refusal(`Its JSON is cut off after record ${formatCount(this.lines)}.`);
  }

  private tooLong(): Refusal {
    const cure =
      this.lines === 0
        ? " If its rows are an array within it, take that out, as `jq -c '.data[]'` does."
        : '';
    return new Refusal(
      `Record ${formatCount(this.lines + 1)} of its JSON is longer than the limit of ${LIMITS.lineBytes >> 20} MiB.${cure}`,
    );
  }
}

/** By the first record and what follows it. Undefined while that has not all come. */
function formOf(bytes: Buffer, at: number, isEnd: boolean): Form | undefined {
  if (bytes[at] === OPEN_BRACKET) return 'values';
  const end = skipValue(bytes, at, bytes.length, 0);
  const next = end < 0 ? end : skipSpace(bytes, end, bytes.length);
  if (!isEnd && (end === INCOMPLETE || next === bytes.length)) return undefined;
  if (end < 0) return /^\{\s*\n/.test(bytes.toString('latin1', at, at + 100)) ? 'values' : 'lines';
  const sharesLine =
    (bytes[next] === OPEN_BRACE || bytes[next] === COMMA) && !bytes.subarray(end, next).includes(LF);
  return sharesLine || bytes.subarray(at, end).includes(LF) ? 'values' : 'lines';
}
