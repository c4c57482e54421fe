// Finds where JSON values end, and whether they are sound, without making values of them: a parser would cost several
// times as much, and round long numbers. Each function takes the place of a value's first byte and returns that after its last.
import { Refusal } from '../read/refusal.js';

export const INVALID = -1;
/** The bytes end before the value does. */
export const INCOMPLETE = -2;
export const MAX_DEPTH = 100;

export const QUOTE = 0x22;
export const BACKSLASH = 0x5c;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;
export const OPEN_BRACKET = 0x5b;
export const CLOSE_BRACKET = 0x5d;

/** The last three are no JSON, but Python writes them. */
const WORDS = ['true', 'false', 'null', 'NaN', 'Infinity', '-Infinity'].map((word) => Buffer.from(word));
const ESCAPES = Buffer.from('"\\/bfnrt');
const HEX_DIGITS = Buffer.from('0123456789abcdefABCDEF');

export function isSpace(byte: number | undefined): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
}

export function skipSpace(bytes: Buffer, at: number, end: number): number {
  while (at < end && isSpace(bytes[at])) at++;
  return at;
}

export function skipValue(bytes: Buffer, at: number, end: number, depth: number): number {
  if (at >= end) return INCOMPLETE;
  const first = bytes[at];
  if (first === QUOTE) return skipString(bytes, at, end);
  if (first === OPEN_BRACE || first === OPEN_BRACKET) return skipContainer(bytes, at, end, depth + 1);
  const isNumber = isDigit(first) || (first === 0x2d && bytes[at + 1] !== 0x49);
  return isNumber ? skipNumber(bytes, at, end) : skipWord(bytes, at, end);
}

export function skipString(bytes: Buffer, at: number, end: number): number {
  if (at < end && bytes[at] !== QUOTE) return INVALID;
  for (at++; at < end; at++) {
    const byte = bytes[at] as number;
    if (byte === QUOTE) return at + 1;
    if (byte < 0x20) return INVALID;
    if (byte === BACKSLASH && (at = lastOfEscape(bytes, at + 1, end)) < 0) return at;
  }
  return INCOMPLETE;
}

/** From the end of a key to the start of its value. */
export function skipColon(bytes: Buffer, at: number, end: number): number {
  at = skipSpace(bytes, at, end);
  if (at >= end) return INCOMPLETE;
  return bytes[at] === COLON ? skipSpace(bytes, at + 1, end) : INVALID;
}

function skipContainer(bytes: Buffer, at: number, end: number, depth: number): number {
  if (depth > MAX_DEPTH)
    throw new Refusal(`Its JSON is nested deeper than the limit of ${MAX_DEPTH} levels.`);
  const close = bytes[at] === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET;
  at = skipSpace(bytes, at + 1, end);
  if (at < end && bytes[at] === close) return at + 1;
  for (;;) {
    if (close === CLOSE_BRACE) {
      if ((at = skipString(bytes, at, end)) < 0 || (at = skipColon(bytes, at, end)) < 0) return at;
    }
    if ((at = skipValue(bytes, at, end, depth)) < 0) return at;
    if ((at = skipSpace(bytes, at, end)) >= end) return INCOMPLETE;
    if (bytes[at] === close) return at + 1;
    if (bytes[at] !== COMMA) return INVALID;
    at = skipSpace(bytes, at + 1, end);
  }
}

function lastOfEscape(bytes: Buffer, at: number, end: number): number {
  if (at >= end) return INCOMPLETE;
  if (bytes[at] !== 0x75) return isAmong(bytes[at], ESCAPES) ? at : INVALID;
  if (at + 4 >= end) return INCOMPLETE;
  for (let digit = 1; digit <= 4; digit++) if (!isAmong(bytes[at + digit], HEX_DIGITS)) return INVALID;
  return at + 4;
}

/** A number that reaches the end of the bytes may go on. */
function skipNumber(bytes: Buffer, at: number, end: number): number {
  if (bytes[at] === 0x2d) at++;
  at = bytes[at] === 0x30 ? at + 1 : skipDigits(bytes, at, end);
  if (at >= 0 && bytes[at] === 0x2e) at = skipDigits(bytes, at + 1, end);
  if (at >= 0 && (bytes[at] === 0x65 || bytes[at] === 0x45)) {
    const hasSign = bytes[at + 1] === 0x2b || bytes[at + 1] === 0x2d;
    at = skipDigits(bytes, at + (hasSign ? 2 : 1), end);
  }
  return at >= end ? INCOMPLETE : at;
}

function skipDigits(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && isDigit(bytes[at])) at++;
  if (at >= end) return INCOMPLETE;
  return at > start ? at : INVALID;
}

function skipWord(bytes: Buffer, at: number, end: number): number {
  const word = WORDS.find((option) => option[0] === bytes[at]);
  if (!word) return INVALID;
  for (let letter = 1; letter < word.length; letter++) {
    if (at + letter >= end) return INCOMPLETE;
    if (bytes[at + letter] !== word[letter]) return INVALID;
  }
  return at + word.length;
}

function isDigit(byte: number | undefined): boolean {
  return byte !== undefined && byte >= 0x30 && byte <= 0x39;
}

function isAmong(byte: number | undefined, options: Buffer): boolean {
  for (let at = 0; at < options.length; at++) if (options[at] === byte) return true;
  return false;
}
