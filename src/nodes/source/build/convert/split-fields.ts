import { quoteString } from '../../../../sql/quote.js';
import { MARKS } from '../../sniff/marks.js';
import type { Match } from '../../sniff/match-columns.js';
import { quoteOf } from '../../sniff/read-record.js';
import type { SourceColumn } from '../../spec/source-spec.js';
import { firstCharacter, type Layout } from './reading.js';
import { isOneOf, matches, replaceAll, substitute } from './sql-text.js';

const r = String.raw;

/** A line in which one character separates the fields and nothing is escaped. */
interface Line {
  sql: string;
  separator: string;
  /** The separator in a pattern. */
  mark: string;
}

/**
 * `_raw` as an array of its fields, quotes and all. `split` is several times as fast as a CSV parser, and is right
 * unless quotes hide a separator. The pattern stops at a quote that is never closed, which leaves too few fields.
 */
export function splitFields(layout: Layout): string {
  const { sql, separator, mark } = lineOf(layout);
  const split = `split(${sql}, ${quoteString(mark)})`;
  const quote = quoteOf(layout);
  if (!layout.quoted || quote === undefined) return split;
  const q = literally(quote);
  const text = layout.backslash ? replaceAll(sql, '\\"', '""') : sql;
  const pad = separator === ' ' ? '' : ' *+';
  const field = r`\G(${pad}${q}[^${q}]*+(?:${q}${q}[^${q}]*+)*+${q}[^${mark}]*+|(?!${pad}${q})[^${mark}]*+)${mark}`;
  const parsed = `regexp_extract_all(concat(${text}, ${quoteString(separator)}), ${quoteString(field)}, 1)`;
  if (layout.backslash) return parsed;
  const hidesNothing = matches(sql, r`^(?:[^${q}]*+${q}[^${q}${mark}]*+${q})*+[^${q}]*+\z`);
  return `if(${hidesNothing}, ${split}, ${parsed})`;
}

/** Whether `fields` has a number of fields that is usual in its file, and nothing beyond the header's. */
export function fitsHeader(layout: Layout, fields: string): string {
  const { header, widths } = layout;
  const extra = Array.from(
    { length: Math.max(...widths, header.length) - header.length },
    (_, at) => `${fields}[${header.length + at}]`,
  );
  const empty = ['', quoteOf(layout)?.repeat(2) ?? '', 'NA'];
  const areEmpty = extra.map((field) => `(${field} is null or ${isOneOf(`trim(${field})`, empty)})`);
  return [`size(${fields}) in (${widths.join(', ')})`, ...areEmpty].join(' and ');
}

/** Whether `_raw` has only empty fields, as a spreadsheet saves an empty row. */
export function isBlank(layout: Layout): string {
  const { sql, mark } = lineOf(layout);
  const quote = quoteOf(layout);
  const emptyQuotes = quote === undefined ? '' : `|${literally(quote)}{2}(?!${literally(quote)})`;
  return matches(sql, r`^(?:[\s${mark}\u00a0\ufeff\x00]++${emptyQuotes})*+\z`);
}

/** Whether `_raw` is the header again, however it is quoted, and whatever a nameless last column is called. */
export function isSameHeader(layout: Layout): string {
  const { header } = layout;
  const { sql, separator, mark } = lineOf(layout);
  const normal = (line: string): string =>
    substitute(`lower(${line})`, r`(?:[${mark}]"?(?:unnamed: \d+|v\d+|x)"?)+$|[^\p{L}\p{N}]`, '');
  const names = quoteString(header.join(separator));
  return `(${normal(sql)} = ${normal(names)} and contains(${sql}, ${quoteString(header.length > 1 ? separator : '')}))`;
}

/** Whether `_raw` has the names of the columns, though it is not the same header. */
export function isOtherHeader(layout: Layout, { fields }: Match, split: string): string {
  const { header } = layout;
  const { sql, separator, mark } = lineOf(layout);
  const required = [...fields].filter(([column]) => column.required);
  const telling: [SourceColumn, number][] = required.length > 1 ? required : [...fields];
  if (telling.length < 2) return 'false';
  const words = (line: string): string =>
    `split(${substitute(`lower(${line})`, r`[^\p{L}\p{N}${mark}]+`, '')}, ${quoteString(`[${mark}]`)})`;
  const names = words(quoteString(telling.map(([, at]) => header[at]).join(separator)));
  // A header that was joined to a last line with no line break is a reject like any line with too many fields.
  return `(size(${split}) < ${2 * header.length - 1} and size(array_except(${names}, ${words(sql)})) = 0)`;
}

/** Puts marks where needed. `textOfField` takes them out again. */
function lineOf(layout: Layout): Line {
  const { separator } = layout;
  const sql = layout.escaped ? markEscapes(layout) : '_raw';
  if (separator.length === 1) return { sql, separator, mark: literally(separator) };
  return {
    sql: replaceAll(sql, separator, MARKS.separator),
    separator: MARKS.separator,
    mark: MARKS.separator,
  };
}

function markEscapes(layout: Layout): string {
  const backslashes = replaceAll('_raw', '\\\\', MARKS.escapedBackslash);
  const separators = replaceAll(backslashes, `\\${firstCharacter(layout.separator)}`, MARKS.escapedSeparator);
  return replaceAll(separators, `\\${quoteOf(layout) ?? '"'}`, MARKS.escapedQuote);
}

/** One character as a Java pattern, inside a class or outside one. */
function literally(char: string): string {
  return char.replace(/[\\^$.|?*+()[\]{}&-]/, '\\$&');
}
