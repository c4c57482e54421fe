import { UsageError } from '../errors.js';

export type Literal = string | number | bigint | boolean | null;

const ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\\\',
  "'": "\\'",
  '\n': '\\n',
  '\r': '\\r',
  '\0': '\\u0000',
  // Keeps `${x}` from the server's variable substitution, whether that is on or off.
  '${': '$\\{',
};

/** Text as it must stand between single quotes. Spark reads `''` as two strings, so escapes use backslashes. */
export function escapeString(text: string): string {
  return text.replace(/[\\'\n\r\0]|\$\{/g, (match) => ESCAPES[match] ?? match);
}

export function quoteString(text: string): string {
  return `'${escapeString(text)}'`;
}

export function quoteLiteral(value: Literal): string {
  if (typeof value === 'string') return quoteString(value);
  if (value === null) return 'null';
  if (typeof value === 'number' && !Number.isFinite(value)) return `double('${value}')`;
  // In brackets, because `a -${x}` with a negative x would begin a comment.
  return typeof value !== 'boolean' && value < 0 ? `(${value})` : String(value);
}

export function quoteIdentifier(name: string): string {
  if (name === '') throw new UsageError('A SQL name cannot be empty.');
  return `\`${name.replaceAll('`', '``')}\``;
}

/** Quotes `db.table`. Hive allows no dot inside either part. */
export function quoteTable(name: string): string {
  return name.split('.').map(quoteIdentifier).join('.');
}
