import iconv from 'iconv-lite';
import type { Bytes } from '../read/peek.js';
import { LIMITS, lineTooLong } from '../read/refusal.js';
import type { LegacyText } from '../sniff/legacy-text.js';
import { transcode, wideEncodingOf } from '../sniff/line-blocks.js';

const r = String.raw;
const STRING = r`"(?:[^"\\\r\n]|\\.)*"`;
const OBJECT = r`\{\s*(?:${STRING}\s*:|\})`;
/** A header may begin `[id],` or `{id},`, and a title `[2024]`. */
const START = new RegExp(
  r`^\s*(?:${OBJECT}|\{\s*[\r\n]|\[\s*(?:[[{]|\]\s*$|(?:${STRING}|null|-?\d[\d.]*)\s*,|${STRING}\s*\]))`,
);
const FIELD_AFTER = new RegExp(r`^.*[\]}][\t\x01]+[^\s,\]}]`);
const RECORD_LINE = new RegExp(r`^\s*${OBJECT}.*\}\s*$`);
export const JSON_HEAD_BYTES = 1 << 16;
/** No encoding has a byte below this within a character. */
const ASCII_ONLY = 0x30;

/** Whether a file that begins so is JSON. In JSON Lines, the first line may be a broken one. */
export function isJson(head: Buffer, encoding: string | undefined): boolean {
  const text = iconv.decode(head.subarray(0, JSON_HEAD_BYTES), wideEncodingOf(head, encoding) ?? 'utf8');
  // A dump's first field may be JSON.
  if (FIELD_AFTER.test(text)) return false;
  if (START.test(text)) return true;
  const lines = text.split('\n', 20).filter((line) => line.trim() !== '');
  return lines.filter((line) => RECORD_LINE.test(line)).length > lines.length / 2;
}

/** Text in any encoding as UTF-8. An array may be one line of any length, so this does not wait for a line to end. */
export async function* jsonText(bytes: Bytes, wide: string | undefined, legacy: LegacyText): Bytes {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of wide ? transcode(bytes, wide) : bytes) {
    const first = chunk.findIndex((byte) => byte < ASCII_ONLY) + 1;
    const last = chunk.findLastIndex((byte) => byte < ASCII_ONLY) + 1;
    if (first > 0) {
      yield legacy.decode(Buffer.concat([rest, chunk.subarray(0, first)]));
      yield legacy.decode(chunk.subarray(first, last));
    }
    rest = Buffer.concat(first > 0 ? [chunk.subarray(last)] : [rest, chunk]);
    if (rest.length > LIMITS.lineBytes) throw lineTooLong();
  }
  yield legacy.decode(rest);
}
