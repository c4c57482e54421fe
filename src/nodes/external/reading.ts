import { quoteString } from '../../sql/quote.js';
import type { Column } from '../../warehouse/version.js';
import type { FileLayout } from './external-spec.js';
import { LINE, readHiveText } from './hive-text.js';

export type Options = Readonly<Record<string, string>>;

/** How Spark reads an owner's files. */
export interface Reading {
  format: string;
  options: Options;
  /** The columns of a table over the files. */
  stored: Column[];
  /** By column: the SQL that gives it, where such a table has only lines. */
  expressions?: Record<string, string>;
  /** An aggregate that has every value parsed, and fails at the first that cannot be. */
  check: string;
}

/** By default Spark gives a row of NULLs for what it cannot parse. */
const STRICT = { mode: 'FAILFAST' };

export function readingOf({ format, header = true, delimiter }: FileLayout, columns: Column[]): Reading {
  if (format === 'text') {
    const { expressions, fault } = readHiveText(columns, delimiter);
    const message = `concat('A line does not parse, since ', ${fault}, ': ', to_json(array(left(${LINE.name}, 200))))`;
    const check = `count(if(${fault} is null, null, string(raise_error(${message}))))`;
    return { format, options: {}, stored: [LINE], expressions, check };
  }
  // A header that names other columns is an error, so neither is a first row lost nor a column taken for another.
  const csv = {
    ...STRICT,
    header: String(header),
    enforceSchema: 'false',
    sep: (delimiter ?? ',').replaceAll('\\', '\\\\'),
    escape: '"',
    multiLine: 'true',
  };
  const options = { csv, json: STRICT, parquet: {}, orc: {}, avro: {} }[format];
  return { format, options, stored: columns, check: 'max(length(to_json(struct(*))))' };
}

/** What follows `USING`. */
export function usingClause(
  { format, options }: Pick<Reading, 'format' | 'options'>,
  more: Options = {},
): string {
  const all = { ...options, ignoreCorruptFiles: 'false', ...more };
  const pairs = Object.entries(all).map(([key, value]) => `${key} ${quoteString(value)}`);
  return `${format} options (${pairs.join(', ')})`;
}
