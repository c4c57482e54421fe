import { quoteIdentifier, quoteString } from '../../sql/quote.js';
import type { Column } from '../../warehouse/version.js';

// Spark's CSV writer trims values, drops a row whose only value is NULL, and cannot write a collection. So the lines
// are made in SQL, and written as text.

export interface Lines {
  /** The first line of each file. */
  header?: string;
  /** The SQL for a row's line. */
  line: string;
}

/** By default a timestamp would lose its microseconds, and a NULL its key. */
const JSON_OPTIONS = `map('ignoreNullFields', 'false', 'timestampFormat', ${quoteString("yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX")}, 'timestampNTZFormat', ${quoteString("yyyy-MM-dd'T'HH:mm:ss.SSSSSS")})`;
/** Besides what must be quoted: what a reader might trim, or take for a NULL, an escape or a comment. */
const NEEDS_QUOTES = String.raw`["\r\n\\]|^[\s#]|\s$|^$|^(null|NULL)$`;

export function linesOf(format: 'csv' | 'tsv' | 'json', columns: readonly Column[]): Lines {
  if (format === 'json')
    return {
      line: `to_json(struct(${columns.map(({ name }) => quoteIdentifier(name)).join(', ')}), ${JSON_OPTIONS})`,
    };
  const delimiter = format === 'csv' ? ',' : '\t';
  const pattern = `${delimiter}|${NEEDS_QUOTES}`;
  const names = columns.map(({ name }) =>
    new RegExp(pattern).test(name) ? `"${name.replaceAll('"', '""')}"` : name,
  );
  // An empty line is no record.
  const absent = quoteString(columns.length === 1 ? '""' : '');
  const fields = columns.map((column) => `nvl(${fieldOf(column, pattern)}, ${absent})`);
  const end = format === 'csv' ? '\r' : '';
  return {
    header: names.join(delimiter) + end,
    line: `concat(concat_ws(${quoteString(delimiter)}, ${fields.join(', ')}), ${quoteString(end)})`,
  };
}

function fieldOf({ name, type }: Column, pattern: string): string {
  const value = quoteIdentifier(name);
  if (type === 'binary')
    return `if(length(${value}) = 0, '""', regexp_replace(base64(${value}), '\\\\s', ''))`;
  // Outside UTC, only its offset tells apart the two hours that have one name.
  if (type === 'timestamp') return `concat(string(${value}), replace(date_format(${value}, 'XXX'), 'Z', ''))`;
  const isNested = /^(array|map|struct)</.test(type);
  if (!isNested && !/^(string|varchar|char)/.test(type)) return `string(${value})`;
  const text = isNested ? `to_json(${value}, ${JSON_OPTIONS})` : value;
  return `if(${text} rlike ${quoteString(pattern)}, concat('"', replace(${text}, '"', '""'), '"'), ${text})`;
}
