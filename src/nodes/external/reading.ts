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
  /** Another reading of the same files, whose check finds what this one's cannot. */
  also?: Reading;
}

/** By default Spark gives a row of NULLs for what it cannot parse. */
const STRICT = { mode: 'FAILFAST' };

/** Spark takes the first JSON value on a line, and drops the rest without a word. */
const ONE_VALUE_PER_LINE: Reading = {
  format: 'text',
  options: {},
  stored: [LINE],
  check: failOnLine(
    `if(nvl(json_array_length(concat('[', ${LINE.name}, ']')), 0) <> 1 and get_json_object(${LINE.name}, '$') is not null, 'more follows its first object', null)`,
  ),
};

export function readingOf({ format, header = true, delimiter }: FileLayout, columns: Column[]): Reading {
  if (format === 'text') {
    const { expressions, fault } = readHiveText(columns, delimiter);
    return { format, options: {}, stored: [LINE], expressions, check: failOnLine(fault) };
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
  return {
    format,
    options,
    stored: columns,
    check: 'max(length(to_json(struct(*))))',
    also: format === 'json' ? ONE_VALUE_PER_LINE : undefined,
  };
}

/** `fault` is the SQL for what is wrong with a line, and NULL for a sound one. */
function failOnLine(fault: string): string {
  const message = `concat('A line does not parse, since ', ${fault}, ': ', left(${LINE.name}, 200))`;
  return `count(if(${fault} is null, null, string(raise_error(translate(${message}, '\\u0001', '|')))))`;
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
