import { LIMITS } from '../read/refusal.js';
import { CR, LF } from './line-blocks.js';

const QUOTE = 0x22;

/**
 * The number of lines in a block, if it can be landed as it is: every line ends in LF or CRLF, is neither empty nor
 * too long, and closes its quotes. Nearly every block is, so this is where a large file's time goes.
 */
export function countPlainLines(block: Buffer, hasQuotes: boolean): number | undefined {
  if (block.at(-1) !== LF) return undefined;
  for (let at = block.indexOf(CR); at >= 0; at = block.indexOf(CR, at + 1)) {
    if (block[at + 1] !== LF) return undefined;
  }
  const words = new Int32Array(block.buffer, 0, block.buffer.byteLength >>> 2);
  let lines = 0;
  for (let start = 0; start < block.length; lines++) {
    const end = block.indexOf(LF, start);
    const length = end - start - (block[end - 1] === CR ? 1 : 0);
    if (length <= 0 || length > LIMITS.lineBytes) return undefined;
    if (hasQuotes && hasOddQuotes(block, words, start, end)) return undefined;
    start = end + 1;
  }
  return lines;
}

/** Four bytes at a time: the top bit of each byte of `odd` flips when that byte is a quote. */
function hasOddQuotes(block: Buffer, words: Int32Array, start: number, end: number): boolean {
  const offset = block.byteOffset;
  let odd = 0;
  while (start < end && (offset + start) & 3) if (block[start++] === QUOTE) odd ^= 0x80;
  while (start < end && (offset + end) & 3) if (block[--end] === QUOTE) odd ^= 0x80;
  for (let at = (offset + start) >> 2, last = (offset + end) >> 2; at < last; at++) {
    const zeroed = (words[at] as number) ^ 0x22222222;
    odd ^= ~(((zeroed & 0x7f7f7f7f) + 0x7f7f7f7f) | zeroed);
  }
  odd ^= odd >> 16;
  return ((odd ^ (odd >> 8)) & 0x80) !== 0;
}
