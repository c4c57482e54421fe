import { isNumeric } from '../../spec/column-type.js';
import type { SourceColumn } from '../../spec/source-spec.js';
import { FALSE_WORDS, PLAIN_FALSE, PLAIN_TRUE, plainPattern, TRUE_WORDS } from '../../spec/spellings.js';
import { dateFrom, dateParts, isMidnight, timestampFrom } from './read-date.js';
import { durationNumber, durationParts, plainDuration } from './read-duration.js';
import { canonicalNumber, fitNumber, stripNumber } from './read-number.js';
import type { Reading } from './reading.js';
import { cases, isOneOf, lookUp, matches, substitute } from './sql-text.js';

/** Steps from a field's text to its value. Each gets the name of the step before it, and that of the text. */
export type Steps = readonly ((last: string, text: string) => string)[];

/** Reads every spelling. Its value is NULL for one that does not fit. */
export function anySpelling(column: SourceColumn, reading: Reading): Steps {
  const { type } = column;
  // `="0619"` is how an export keeps a spreadsheet from touching a value.
  const bare = (text: string): string => substitute(text, '^="(.*)"$', '$1');
  if (column.duration) {
    return [
      (text) => durationParts(text),
      (parts, text) => durationNumber(parts, canonicalNumber(text, reading.decimal), column),
      (number) => fitNumber(number, type),
    ];
  }
  if (isNumeric(type)) {
    const infinite = (text: string): [string, string][] =>
      type.family === 'float'
        ? [[matches(text, '(?i)^[-+]?inf(inity)?$'), `cast(${text} as ${type.sql})`]]
        : [];
    return [
      (text) => stripNumber(bare(text)),
      (text) => canonicalNumber(text, reading.decimal),
      (number, text) => cases(infinite(text), fitNumber(number, type)),
    ];
  }
  if (type.family === 'boolean') {
    const is = (word: string, words: string[], digit: number): string =>
      `${isOneOf(word, words)} or ${matches(word, `^${digit}([.,]0*)?([eE][+]?0+)?$`)}`;
    return [
      (text) => `lower(${bare(text)})`,
      (word) =>
        cases([
          [is(word, TRUE_WORDS, 1), 'true'],
          [is(word, FALSE_WORDS, 0), 'false'],
        ]),
    ];
  }
  if (type.family === 'string') return plainSpelling(column, reading);
  const finish =
    type.family === 'date'
      ? (parts: string) => `if(${isMidnight(parts)}, ${dateFrom(parts)}, null)`
      : timestampFrom;
  return [bare, (text) => dateParts(text, reading), finish];
}

/** Reads the usual spelling at little cost. Where it gives a value, `anySpelling` gives the same. */
export function plainSpelling(column: SourceColumn, { decimal }: Reading): Steps {
  const { type, replace } = column;
  if (type.family === 'string') {
    const entries = Object.entries(replace ?? {});
    if (entries.length === 0) return [];
    const longest = Math.max(...entries.map(([key]) => Buffer.byteLength(key)));
    return [
      (text) =>
        `if(octet_length(${text}) > ${longest}, ${text}, coalesce(${lookUp(entries, text)}, ${text}))`,
    ];
  }
  if (type.family === 'boolean')
    return [
      (text) =>
        cases([
          [isOneOf(text, PLAIN_FALSE), 'false'],
          [isOneOf(text, PLAIN_TRUE), 'true'],
        ]),
    ];
  if (type.family === 'integer' && !column.duration) {
    // Unlike `cast`, `try_cast` takes no fraction, so this needs no pattern.
    const cut = (text: string, end: string): [string, string] => [
      `endswith(${text}, '${end}')`,
      `substr(${text}, 1, length(${text}) - ${end.length})`,
    ];
    return [(text) => `try_cast(${cases([cut(text, '.00'), cut(text, '.0')], text)} as ${type.sql})`];
  }
  const hasDoubt = isNumeric(type) && decimal !== '.';
  const pattern = (hasDoubt ? String.raw`^(?!-?\d{1,3}\.\d{3}$)` : '') + (plainPattern(column) ?? '');
  const value = (text: string): string =>
    column.duration ? plainDuration(text, column) : `try_cast(${text} as ${type.sql})`;
  return [(text) => `if(${matches(text, pattern)}, ${value(text)}, null)`];
}
