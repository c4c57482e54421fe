export interface Dialect {
  separator: string;
  /** A quote within quotes is written `\"`. */
  backslash: boolean;
}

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

/** One record from `start`. A quote opens a field only at the field's start, and then hides separators and line breaks. */
export function readRecord(text: string, start: number, { separator, backslash }: Dialect): TextRecord {
  const record: TextRecord = { fields: [], quoted: [], end: start, next: start };
  for (let at = start; ; at++) {
    while (text[at] === ' ' && separator !== ' ') at++;
    const isQuoted = text[at] === '"';
    let value = '';
    if (isQuoted) {
      const close = closingQuote(text, at + 1, backslash);
      if (close < 0) return { ...record, end: text.length, next: text.length, fault: 'open' };
      value = text.slice(at + 1, close).replace(backslash ? /["\\]"/g : /""/g, '"');
      at = close + 1;
    }
    const from = at;
    for (let char; (char = text[at]) !== undefined && char !== separator && char !== '\n' && char !== '\r';)
      at++;
    const bare = text.slice(from, at);
    if (isQuoted && bare.trim() !== '') record.fault = 'stray';
    record.fields.push((value + bare).trim());
    record.quoted.push(isQuoted);
    if (text[at] === separator) continue;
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
  const [end, next] = found ? [found.index, lineBreak.lastIndex] : [text.length, text.length];
  return { ...readRecord(text.slice(start, end), 0, dialect), end, next };
}

/** A sound record, or else its first line alone: one stray quote must not swallow the rows after it. */
export function readRecordOrLine(text: string, start: number, dialect: Dialect): TextRecord {
  const record = readRecord(text, start, dialect);
  return record.fault ? readLine(text, start, dialect) : record;
}

function closingQuote(text: string, from: number, backslash: boolean): number {
  for (let at = text.indexOf('"', from); at >= 0; at = text.indexOf('"', at + 1)) {
    if (backslash && text[at - 1] === '\\') continue;
    if (text[at + 1] !== '"') return at;
    at++;
  }
  return -1;
}
