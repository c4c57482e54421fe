import { quoteString } from '../../../../sql/quote.js';
import { isNested, isNumeric, type ColumnType } from '../../spec/column-type.js';
import type { SourceColumn } from '../../spec/source-spec.js';
import {
  FALSE_WORDS,
  FULL_WIDTH,
  HALF_WIDTH,
  PLAIN_FALSE,
  PLAIN_TRUE,
  plainPattern,
  TRUE_WORDS,
} from '../../spec/spellings.js';
import { dateFrom, dateParts, isMidnight, timestampFrom } from './read-date.js';
import { durationNumber, durationParts, plainDuration } from './read-duration.js';
import { readNested } from './read-nested.js';
import { canonicalNumber, fitNumber, stripNumber } from './read-number.js';
import { unwrapFormula } from './read-text.js';
import type { Reading } from './reading.js';
import { bind, cases, isOneOf, lookUp, matches } from './sql-text.js';

/** Steps from a field's text to its value. Each gets the name of the step before it, and that of the text. */
export type Steps = readonly ((last: string, text: string) => string)[];

/** Reads every spelling. Its value is NULL for one that does not fit. */
export function anySpelling(column: SourceColumn, reading: Reading): Steps {
  const { type } = column;
  if (isNested(type))
    return [(text) => readNested(text, type, reading, (item, of) => readScalar(item, of, reading))];
  if (type.family === 'binary') return [(text) => `try_to_binary(${text}, 'base64')`];
  if (column.duration) return anyDuration(column, reading);
  if (isNumeric(type)) return anyNumber(type, reading);
  if (type.family === 'boolean') return anyBoolean();
  if (type.family === 'string') return replacements(column);
  return [bare, (text) => dateParts(text, reading), type.family === 'date' ? wholeDay : timestampFrom];
}

/** Reads the usual spelling at little cost. Where it gives a value, `anySpelling` gives the same. */
export function plainSpelling(column: SourceColumn, reading: Reading): Steps {
  const { type } = column;
  if (isNested(type) || type.family === 'binary') return anySpelling(column, reading);
  if (type.family === 'string') return replacements(column);
  if (type.family === 'boolean') return [plainBoolean];
  if (type.family === 'integer' && !column.duration) return [(text) => plainInteger(text, type)];
  const mayBeThousands = isNumeric(type) && reading.decimal !== '.';
  const pattern = (mayBeThousands ? String.raw`^(?!-?\d{1,3}\.\d{3}$)` : '') + (plainPattern(column) ?? '');
  return [(text) => `if(${matches(text, pattern)}, ${plainValue(text, column)}, null)`];
}

function plainValue(text: string, column: SourceColumn): string {
  if (column.duration) return plainDuration(text, column);
  if (column.type.family !== 'timestamp') return `try_cast(${text} as ${column.type.sql})`;
  // Spark compiles two patterns for each zone that it reads, and a session in UTC needs no `Z`.
  return `try_cast(if(current_timezone() = 'UTC', substring_index(${text}, 'Z', 1), ${text}) as ${column.type.sql})`;
}

/** A value within an array, a map or a struct, in one expression. */
export function readScalar(text: string, type: ColumnType, reading: Reading): string {
  const column = { name: 'item', type, required: false, aliases: [], from: [] };
  const chain = (steps: Steps): string =>
    steps.reduce(
      (last, step, at) => (at === 0 ? step(text, text) : bind(last, '_step', (name) => step(name, text))),
      text,
    );
  return `coalesce(${chain(plainSpelling(column, reading))}, ${chain(anySpelling(column, reading))})`;
}

/** Without a formula around it, and with full-width digits in ASCII. */
function bare(text: string): string {
  return `trim(translate(${unwrapFormula(text)}, ${quoteString(FULL_WIDTH)}, ${quoteString(HALF_WIDTH)}))`;
}

function anyDuration(column: SourceColumn, { decimal }: Reading): Steps {
  return [
    (text) => durationParts(text),
    (parts, text) => durationNumber(parts, canonicalNumber(text, decimal), column),
    (number) => fitNumber(number, column.type),
  ];
}

function anyNumber(type: ColumnType, { decimal, verbatim }: Reading): Steps {
  const words = verbatim ? '(?i)^([-+]?inf(inity)?|nan)$' : '(?i)^[-+]?inf(inity)?$';
  const infinite = (text: string): [string, string][] =>
    type.family === 'float' ? [[matches(text, words), `cast(${text} as ${type.sql})`]] : [];
  return [
    (text) => stripNumber(bare(text)),
    (text) => canonicalNumber(text, decimal),
    (number, text) => cases(infinite(text), fitNumber(number, type)),
  ];
}

function anyBoolean(): Steps {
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

function wholeDay(parts: string): string {
  return `if(${isMidnight(parts)}, ${dateFrom(parts)}, null)`;
}

function replacements({ replace = {} }: SourceColumn): Steps {
  const entries = Object.entries(replace);
  if (entries.length === 0) return [];
  const longest = Math.max(...entries.map(([key]) => Buffer.byteLength(key)));
  return [
    (text) => `if(octet_length(${text}) > ${longest}, ${text}, coalesce(${lookUp(entries, text)}, ${text}))`,
  ];
}

function plainBoolean(text: string): string {
  return cases([
    [isOneOf(text, PLAIN_FALSE), 'false'],
    [isOneOf(text, PLAIN_TRUE), 'true'],
  ]);
}

/** Unlike `cast`, `try_cast` takes no fraction, so this needs no pattern. */
function plainInteger(text: string, type: ColumnType): string {
  const without = (end: string): [string, string] => [
    `endswith(${text}, '${end}')`,
    `substr(${text}, 1, length(${text}) - ${end.length})`,
  ];
  return `try_cast(${cases([without('.00'), without('.0')], text)} as ${type.sql})`;
}
