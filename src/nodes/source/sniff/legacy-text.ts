import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { Refusal } from '../read/refusal.js';
import { likelyEncodings, looksWestern } from './code-pages.js';
import { excerpt } from './excerpt.js';

export const ASSUMED_ENCODING = 'windows-1252';

const MAX_WORDS = 2000;
/** In an East Asian code page, a character may end in any ASCII byte from `@` on. A code such as `X12é` is one word. */
const WORD = /(?:[A-Za-z]+\d+)?[@-~\x80-\xff]+/g;
const HIGH_BYTES = /[\x80-\xff]+/g;
const LINE_WITH_HIGH_BYTES = /(?<![^\r\n])[^\r\n\x80-\xff]*[\x80-\xff][^\r\n]*/g;

/** Decodes the text of one file that is not UTF-8. What is valid UTF-8 stays, since files get pasted together and edited. */
export class LegacyText {
  /** Whether any byte was read in the code page. */
  isUsed = false;
  readonly encoding: string;
  /** The distinct words that the assumed encoding was used for, a byte to a character. */
  private readonly words = new Set<string>();
  private undecodable: string | undefined;

  constructor(private readonly declared: string | undefined) {
    this.encoding = declared ?? ASSUMED_ENCODING;
  }

  /** A block of whole lines, as UTF-8. */
  decode(block: Buffer): Buffer {
    // Once the declared encoding has been met, a block may be valid UTF-8 by accident.
    const isSound = this.isUsed && this.declared !== undefined ? isAscii : isUtf8;
    if (isSound(block)) return block;
    const isKnown: boolean = iconv.encodingExists(this.encoding);
    if (!isKnown) throw new Refusal(`It is not UTF-8, and \`${this.declared}\` is no known encoding.`);
    this.isUsed = true;
    const text = block.toString('latin1');
    if (this.declared === undefined) this.collectWords(text);
    return Buffer.from(
      this.declared === undefined ? this.decodeRuns(text) : this.decodeLines(text),
      'latin1',
    );
  }

  /** Refuses the file if the encoding was only assumed, and the words so far speak against it. */
  requirePlausible(): void {
    const words = [...this.words].map((word) => Buffer.from(word, 'latin1'));
    if (looksWestern(words)) return;
    const likely = likelyEncodings(words);
    const shown = likely.map(({ name, example }) => `${name} (${excerpt(example)})`);
    const guess = likely.length > 0 ? ` It may be ${shown.join(' or ')}.` : '';
    throw new Refusal(
      `Its encoding is not UTF-8 and does not look like ${ASSUMED_ENCODING}, which gives ${this.example()}.${guess} ` +
        `Name it, as in --encoding ${likely[0]?.name ?? ASSUMED_ENCODING}, or set \`encoding\` in the source.`,
    );
  }

  notes(): string[] {
    if (this.undecodable !== undefined)
      return [
        `Some bytes are no characters of ${this.encoding}, as in ${excerpt(this.undecodable)}. Check the encoding.`,
      ];
    if (this.words.size === 0) return [];
    return [`That is a guess, which gives ${this.example()}. If it is wrong, load the file with --encoding.`];
  }

  private example(): string {
    return [...this.words]
      .slice(0, 3)
      .map((word) => excerpt(this.read(word)))
      .join(', ');
  }

  private collectWords(text: string): void {
    if (this.words.size >= MAX_WORDS) return;
    for (const [line] of text.matchAll(LINE_WITH_HIGH_BYTES)) {
      for (const [word] of line.matchAll(WORD)) if (!isMeantAsUtf8(word)) this.words.add(word);
      // Judging now spares the upload of a large file that would be refused at its end.
      if (this.words.size >= MAX_WORDS) return this.requirePlausible();
    }
  }

  private decodeRuns(text: string): string {
    return text.replace(HIGH_BYTES, (run) => (isMeantAsUtf8(run) ? run : asUtf8(this.read(run))));
  }

  /** Only a whole line can be decoded, since a character may end in an ASCII byte. */
  private decodeLines(text: string): string {
    const isDoubleByte = this.read('\xb0\xa1').length === 1 || this.read('\x88\x9f').length === 1;
    return text.replace(LINE_WITH_HIGH_BYTES, (line) => {
      // Many East Asian characters are also a pair of UTF-8 bytes, so only longer sequences show UTF-8.
      if (isMeantAsUtf8(line) && (!isDoubleByte || /[\xe0-\xf4]/.test(line))) return line;
      const decoded = this.read(line);
      if (decoded.includes('\ufffd')) this.undecodable ??= decoded;
      return asUtf8(decoded);
    });
  }

  private read(bytes: string): string {
    return iconv.decode(Buffer.from(bytes, 'latin1'), this.encoding);
  }
}

function asUtf8(text: string): string {
  return Buffer.from(text).toString('latin1');
}

/** A pair such as `ß“` is valid UTF-8 by accident, for a lone letter that is not Latin. */
function isMeantAsUtf8(bytes: string): boolean {
  return isUtf8(Buffer.from(bytes, 'latin1')) && !/^[\xc6-\xdf].$/s.test(bytes);
}
