import { LIMITS, Refusal } from '../read/refusal.js';
import { LF } from '../sniff/line-blocks.js';
import {
  BACKSLASH,
  CLOSE_BRACE,
  COMMA,
  INCOMPLETE,
  INVALID,
  isSpace,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  skipColon,
  skipSpace,
  skipString,
  skipValue,
} from './scan-json.js';

/** Between the fields of a landed record. JSON has it only as an escape. */
export const SEPARATOR = '\x01';
const SEPARATOR_BYTE = 0x01;
const MAX_KEY = 1000;

interface Key {
  /** As it is written, with its quotes. */
  bytes: Buffer;
  place: number;
  /** The key that followed it last time, and very likely will again. */
  next?: Key;
}

/**
 * Turns an object into a line of its values, each as it is written and at the place of its key.
 * A new key takes the next place, so earlier lines are simply shorter.
 */
export class RecordFields {
  readonly keys: string[] = [];
  private readonly spellings = new Map<string, Key>();
  private readonly beforeFirst: Pick<Key, 'next'> = {};
  private readonly starts = new Int32Array(LIMITS.columns);
  /** Zero where the record lacks the key. */
  private readonly ends = new Int32Array(LIMITS.columns);
  private width = 0;

  /** Reads the object at `start`. Returns where it ends, or else `INVALID` or `INCOMPLETE`. */
  read(bytes: Buffer, start: number, end: number): number {
    this.ends.fill(0, 0, this.width);
    this.width = 0;
    if (bytes[start] !== OPEN_BRACE) return INVALID;
    let at = skipSpace(bytes, start + 1, end);
    if (at < end && bytes[at] === CLOSE_BRACE) return at + 1;
    let isKnownSound = false;
    for (let previous = this.beforeFirst; ;) {
      let key = previous.next;
      if (key && isAt(key.bytes, bytes, at, end)) {
        at += key.bytes.length;
      } else {
        const keyEnd = skipString(bytes, at, end);
        if (keyEnd < 0) return keyEnd;
        key = this.spellings.get(bytes.toString('latin1', at, keyEnd));
        if (!key && !isKnownSound) {
          // A broken record must not bring keys.
          const recordEnd = skipValue(bytes, start, end, 0);
          if (recordEnd < 0) return recordEnd;
          isKnownSound = true;
        }
        key ??= this.add(bytes.subarray(at, keyEnd));
        previous.next = key;
        at = keyEnd;
      }
      const valueStart = skipColon(bytes, at, end);
      if (valueStart < 0) return valueStart;
      if ((at = skipValue(bytes, valueStart, end, 1)) < 0) return at;
      this.starts[key.place] = valueStart;
      this.ends[key.place] = at;
      if (key.place >= this.width) this.width = key.place + 1;
      if ((at = skipSpace(bytes, at, end)) >= end) return INCOMPLETE;
      if (bytes[at] === CLOSE_BRACE) return at + 1;
      if (bytes[at] !== COMMA) return INVALID;
      at = skipSpace(bytes, at + 1, end);
      previous = key;
    }
  }

  /** Writes the line of the object that was read last, and returns where that ends. */
  write(bytes: Buffer, out: Buffer, to: number): number {
    // An empty line would count as none.
    if (this.width === 0) out[to++] = SEPARATOR_BYTE;
    for (let place = 0; place < this.width; place++) {
      if (place > 0) out[to++] = SEPARATOR_BYTE;
      const end = this.ends[place] as number;
      if (end === 0) continue;
      let at = this.starts[place] as number;
      if (bytes[at] === OPEN_BRACE || bytes[at] === OPEN_BRACKET) to = copyCompact(bytes, at, end, out, to);
      else while (at < end) out[to++] = bytes[at++] as number;
    }
    out[to] = LF;
    return to + 1;
  }

  private add(written: Buffer): Key {
    const name = JSON.parse(written.toString()) as string;
    if (!this.keys.includes(name)) this.keys.push(name);
    if (this.spellings.size >= LIMITS.columns)
      throw new Refusal(`Its records have more different keys than the limit of ${LIMITS.columns}.`);
    if (name.length > MAX_KEY)
      throw new Refusal(`It has a key longer than the limit of ${MAX_KEY} characters.`);
    const key = { bytes: Buffer.from(written), place: this.keys.indexOf(name) };
    this.spellings.set(written.toString('latin1'), key);
    return key;
  }
}

function isAt(wanted: Buffer, bytes: Buffer, at: number, end: number): boolean {
  if (at + wanted.length > end) return false;
  for (let offset = 0; offset < wanted.length; offset++)
    if (wanted[offset] !== bytes[at + offset]) return false;
  return true;
}

/** Leaves out the white space between values, and so the line breaks. */
function copyCompact(bytes: Buffer, at: number, end: number, out: Buffer, to: number): number {
  for (let isInString = false; at < end; at++) {
    const byte = bytes[at] as number;
    if (!isInString && isSpace(byte)) continue;
    out[to++] = byte;
    if (byte === QUOTE) isInString = !isInString;
    else if (byte === BACKSLASH) out[to++] = bytes[++at] as number;
  }
  return to;
}
