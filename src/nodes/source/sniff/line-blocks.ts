import iconv from 'iconv-lite';
import { peek, startsWith, type Bytes } from '../read/peek.js';
import { LIMITS, lineTooLong } from '../read/refusal.js';
import type { LegacyText } from './legacy-text.js';

export const LF = 0x0a;
export const CR = 0x0d;

const BOMS = [
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
] as const;

/**
 * Text in any encoding as UTF-8, in blocks of whole lines. A last line with no line break is a block of its own.
 * Whatever is not UTF-8, however far in, is read by `legacy`.
 */
export async function* lineBlocks(bytes: Bytes, legacy: LegacyText, onWide: (name: string) => void): Bytes {
  const { head, all } = await peek(bytes, 512);
  const wide = wideEncodingOf(head, legacy.encoding);
  if (wide) onWide(wide);
  for await (const block of wholeLines(wide ? transcode(all, wide) : all)) yield legacy.decode(block);
}

/** The form of UTF-16 or UTF-32 that a file which begins so is in, if any. */
export function wideEncodingOf(head: Buffer, declared: string | undefined): string | undefined {
  const marked = BOMS.find(([bom]) => startsWith(head, bom))?.[1];
  return marked ?? (declared === undefined ? undefined : declaredWide(head, declared)) ?? unmarkedUtf16(head);
}

/** A file with no zero byte is not in such an encoding, whatever its source says of others. */
function declaredWide(head: Buffer, encoding: string): string | undefined {
  return /^(utf-?(16|32)|ucs-?[24])/i.test(encoding) && iconv.encodingExists(encoding) && head.includes(0)
    ? encoding
    : undefined;
}

/** Without a BOM, UTF-16 shows by the zero in every other byte of its Latin letters. */
function unmarkedUtf16(head: Buffer): string | undefined {
  // JSON shows it by its first character, whatever script the rest is in.
  const start = head.toString('latin1', 0, 64);
  if (/^(\s\0)*[[{]\0[^\0]/.test(start)) return 'utf-16le';
  if (/^(\0\s)*\0[[{]\0[^\0]/.test(start)) return 'utf-16be';
  const pairs = Math.min(head.length, 512) >> 1;
  const zeros = (offset: number): number =>
    Array.from({ length: pairs }, (_, pair) => head[2 * pair + offset]).filter((byte) => byte === 0).length /
    pairs;
  if (zeros(1) > 0.5 && zeros(0) < 0.1) return 'utf-16le';
  return zeros(0) > 0.5 && zeros(1) < 0.1 ? 'utf-16be' : undefined;
}

export async function* transcode(bytes: Bytes, encoding: string): Bytes {
  const decoder = iconv.getDecoder(encoding);
  let half = '';
  for await (const chunk of bytes) {
    const text = half + decoder.write(chunk);
    // A chunk may end between the two halves of a character such as an emoji.
    half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield Buffer.from(text.slice(0, text.length - half.length));
  }
  yield Buffer.from(half + (decoder.end() ?? ''));
}

/** Copies only the line that spans two chunks. */
export async function* wholeLines(chunks: Bytes): Bytes {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const first = chunk.indexOf(LF) + 1;
    const last = chunk.lastIndexOf(LF) + 1;
    if (first > 0) {
      if (rest.length > 0) yield Buffer.concat([rest, chunk.subarray(0, first)]);
      const middle = chunk.subarray(rest.length > 0 ? first : 0, last);
      if (middle.length > 0) yield middle;
    }
    rest = first > 0 ? chunk.subarray(last) : Buffer.concat([rest, chunk]);
    // A CR at the very end may be half of a CRLF.
    const end = rest.subarray(0, -1).lastIndexOf(CR) + 1;
    if (end > 0) yield rest.subarray(0, end);
    rest = rest.subarray(end);
    if (rest.length > LIMITS.lineBytes) throw lineTooLong();
  }
  if (rest.length > 0) yield rest;
}
