import { isUtf8 } from 'node:buffer';
import { Refusal } from '../read/refusal.js';

export const ASSUMED_ENCODING = 'windows-1252';

/** A block that is not all UTF-8, as UTF-8. What is valid stays, since files get pasted together and edited. */
export async function fromLegacy(block: Buffer, declared: string | undefined): Promise<Buffer> {
  const iconv = (await import('iconv-lite')).default;
  const encoding = declared ?? ASSUMED_ENCODING;
  if (!iconv.encodingExists(encoding))
    throw new Refusal(`It is not UTF-8, and \`${declared}\` is no known encoding.`);
  const text = block.toString('latin1');
  if (declared === undefined) requireWestern(text);
  // In an East Asian code page, a character may end in an ASCII byte, so only a whole line can be decoded.
  const piece =
    declared === undefined ? /[\x80-\xff]+/g : /(?<![^\r\n])[^\r\n\x80-\xff]*[\x80-\xff][^\r\n]*/g;
  const mended = text.replace(piece, (found) =>
    isMeantAsUtf8(found)
      ? found
      : Buffer.from(iconv.decode(Buffer.from(found, 'latin1'), encoding)).toString('latin1'),
  );
  return Buffer.from(mended, 'latin1');
}

/** A pair such as `ß“` is valid UTF-8 by accident, for a lone letter that is not Latin. */
function isMeantAsUtf8(bytes: string): boolean {
  return isUtf8(Buffer.from(bytes, 'latin1')) && !/^[\xc6-\xdf].$/s.test(bytes);
}

/** Western text has an accent here and there. In any other script, whole words are bytes above ASCII. */
function requireWestern(text: string): void {
  const runs = (text.match(/[\x80-\xff]+/g) ?? []).filter((run) => !isMeantAsUtf8(run));
  const bytesIn = (some: string[]): number => some.reduce((sum, run) => sum + run.length, 0);
  const words = runs.filter((run) => run.length >= 4);
  const areTelling =
    new Set(words).size > 1 || words.some((word) => word.length >= 8 || /[\x80-\x9f]{5}/.test(word));
  if (!areTelling || bytesIn(words) * 2 <= bytesIn(runs)) return;
  throw new Refusal(
    `Its encoding is not UTF-8 and does not look like ${ASSUMED_ENCODING}. Name it, as in --encoding windows-1251 or shift_jis, or set \`encoding\` in the source.`,
  );
}
