import { quoteString } from '../../../../sql/quote.js';
import type { Match } from '../../sniff/match-columns.js';
import type { SourceColumn } from '../../spec/source-spec.js';
import type { Layout } from './reading.js';
import { isOneOf, matches, substitute } from './sql-text.js';

const r = String.raw;

/**
 * `_raw` as an array of its fields, quotes and all. `split` is several times as fast as a CSV parser, and is right
 * unless quotes hide a separator. The pattern stops at a quote that is never closed, which leaves too few fields.
 */
export function splitFields({ separator, quoted, backslash }: Layout): string {
  const mark = separator === '|' ? r`\|` : separator;
  const split = `split(_raw, ${quoteString(mark)})`;
  if (!quoted) return split;
  const text = backslash ? `replace(_raw, '\\\\"', '""')` : '_raw';
  const pad = separator === ' ' ? '' : ' *+';
  const field = r`\G(${pad}"[^"]*+(?:""[^"]*+)*+"[^${mark}]*+|(?!${pad}")[^${mark}]*+)${mark}`;
  const parsed = `regexp_extract_all(concat(${text}, ${quoteString(separator)}), ${quoteString(field)}, 1)`;
  if (backslash) return parsed;
  return `if(${matches('_raw', r`^(?:[^"]*+"[^"${mark}]*+")*+[^"]*+\z`)}, ${split}, ${parsed})`;
}

/** Whether `fields` has a number of fields that is usual in its file, and nothing beyond the header's. */
export function fitsHeader({ header, widths }: Layout, fields: string): string {
  const extra = Array.from(
    { length: Math.max(...widths, header.length) - header.length },
    (_, at) => `${fields}[${header.length + at}]`,
  );
  const areEmpty = extra.map(
    (field) => `(${field} is null or ${isOneOf(`trim(${field})`, ['', '""', 'NA'])})`,
  );
  return [`size(${fields}) in (${widths.join(', ')})`, ...areEmpty].join(' and ');
}

/** Whether `_raw` has only empty fields, as a spreadsheet saves an empty row. */
export function isBlank({ separator }: Layout): string {
  return matches('_raw', r`^(?:[\s${separator}\u00a0\ufeff\x00]++|""(?!"))*+\z`);
}

/** Whether `_raw` is the header again, however it is quoted, and whatever a nameless last column is called. */
export function isSameHeader({ header, separator }: Layout): string {
  const normal = (line: string): string =>
    substitute(`lower(${line})`, r`(?:[${separator}]"?(?:unnamed: \d+|v\d+|x)"?)+$|[^\p{L}\p{N}]`, '');
  const names = header.join(separator);
  return `(${normal('_raw')} = ${normal(quoteString(names))} and contains(_raw, ${quoteString(header.length > 1 ? separator : '')}))`;
}

/** Whether `_raw` has the names of the columns, though it is not the same header. */
export function isOtherHeader({ header, separator }: Layout, { fields }: Match, split: string): string {
  const required = [...fields].filter(([column]) => column.required);
  const telling: [SourceColumn, number][] = required.length > 1 ? required : [...fields];
  if (telling.length < 2) return 'false';
  const words = (line: string): string =>
    `split(${substitute(`lower(${line})`, r`[^\p{L}\p{N}${separator}]+`, '')}, ${quoteString(`[${separator}]`)})`;
  const names = words(quoteString(telling.map(([, at]) => header[at]).join(separator)));
  // A header that was joined to a last line with no line break is a reject like any line with too many fields.
  return `(size(${split}) < ${2 * header.length - 1} and size(array_except(${names}, ${words('_raw')})) = 0)`;
}
