import type { TextFormat } from './text-format.js';

export type Dialect = Pick<TextFormat, 'separator' | 'quote' | 'backslash' | 'escaped'>;

export interface TextRecord {
  /** Without their quotes and outer white space. */
  fields: string[];
  quoted: boolean[];
  /** Where its text ends, and where the next record begins. */
  end: number;
  next: number;
  /** `open`: the text ends within quotes. `stray`: text follows a closing quote. */
  fault?: 'open' | 'stray';
}

/** Undefined when nothing is quoted. */
export function quoteOf({ quote = '"' }: Pick<Dialect, 'quote'>): string | undefined {
  return quote === 'none' ? undefined : quote;
}

/** One record from `start`. A quote opens a field only at the field's start, and then hides separators and line breaks. */
export function readRecord(text: string, start: number, dialect: Dialect): TextRecord {
  const { separator } = dialect;
  const quote = quoteOf(dialect);
  const record: TextRecord = { fields: [], quoted: [], end: start, next: start };
  for (let at = start; ; at += separator.length) {
    while (text[at] === ' ' && !text.startsWith(separator, at)) at++;
    const isQuoted = quote !== undefined && text[at] === quote;
    let value = '';
    if (isQuoted) {
      const close = closingQuote(text, at + 1, quote, dialect);
      if (close < 0) return { ...record, end: text.length, next: text.length, fault: 'open' };
      value = unescapeQuotes(text.slice(at + 1, close), quote, dialect);
      at = close + 1;
    }
    const from = at;
    at = endOfField(text, from, dialect);
    const bare = text.slice(from, at);
    if (isQuoted && bare.trim() !== '') record.fault = 'stray';
    record.fields.push((value + bare).trim());
    record.quoted.push(isQuoted);
    if (text.startsWith(separator, at)) continue;
    record.end = at;
    record.next = Math.min(text.length, at + (text.startsWith('\r\n', at) ? 2 : 1));
    return record;
  }
}

/** The record at `start`, taken to end with its line whatever its quotes say. */
export function readLine(text: string, start: number, dialect: Dialect): TextRecord {
  const lineBreak = /\r\n?|\n/g;
  lineBreak.lastIndex = start;
  const found = lineBreak.exec(text);
  const end = found ? found.index : text.length;
  const next = found ? lineBreak.lastIndex : text.length;
  return { ...readRecord(text.slice(start, end), 0, dialect), end, next };
}

/** A sound record, or else its first line alone: one stray quote must not swallow the rows after it. */
export function readRecordOrLine(text: string, start: number, dialect: Dialect): TextRecord {
  const record = readRecord(text, start, dialect);
  return record.fault ? readLine(text, start, dialect) : record;
}

function endOfField(text: string, from: number, { separator, escaped }: Dialect): number {
  const first = separator[0];
  for (let at = from; at < text.length; at++) {
    const char = text[at];
    if (char === '\n' || (char === first && text.startsWith(separator, at))) return at;
    // MySQL escapes the LF in a value, and leaves the CR before it bare.
    if (char === '\r' && (!escaped || text[at + 1] === '\n')) return at;
    if (escaped && char === '\\') at += text.startsWith('\r\n', at + 1) ? 2 : 1;
  }
  return text.length;
}

function closingQuote(text: string, from: number, quote: string, dialect: Dialect): number {
  for (let at = text.indexOf(quote, from); at >= 0; at = text.indexOf(quote, at + 1)) {
    if (isEscaped(text, at, dialect)) continue;
    if (text[at + 1] !== quote) return at;
    at++;
  }
  return -1;
}

function isEscaped(text: string, at: number, { backslash, escaped }: Dialect): boolean {
  if (!escaped) return backslash && text[at - 1] === '\\';
  let count = 0;
  while (text[at - 1 - count] === '\\') count++;
  return count % 2 === 1;
}

function unescapeQuotes(inner: string, quote: string, { backslash, escaped }: Dialect): string {
  if (!inner.includes(quote)) return inner;
  const doubled = backslash || escaped ? inner.split(`\\${quote}`).join(quote + quote) : inner;
  return doubled.split(quote + quote).join(quote);
}
