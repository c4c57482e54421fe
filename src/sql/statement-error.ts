import { FarehouseError, type FarehouseErrorOptions } from '../errors.js';
import { suggest } from '../suggest.js';

export interface StatementFailure extends FarehouseErrorOptions {
  sqlState?: string;
  errorCode?: number;
  /** Spark's error class, such as `TABLE_OR_VIEW_NOT_FOUND`. */
  errorClass?: string;
  /** Where in the statement: the line from 1, the column from 0. */
  position?: { line: number; column: number };
}

/** The server refused a statement, or ran it and it failed. The message has no Java stack; `detail` does. */
export class StatementError extends FarehouseError {
  readonly sqlState: string | undefined;
  readonly errorCode: number | undefined;
  readonly errorClass: string | undefined;
  readonly position: { line: number; column: number } | undefined;

  constructor(message: string, failure: StatementFailure = {}) {
    super(message, failure);
    this.sqlState = failure.sqlState;
    this.errorCode = failure.errorCode;
    this.errorClass = failure.errorClass;
    this.position = failure.position;
    // A program that logs the error should not get pages of Java.
    Object.defineProperty(this, 'detail', { enumerable: false });
  }
}

/** Without the server's own position and echo, which describe the generated statement and not the file. */
export function plainMessage({ message }: StatementError): string {
  const column =
    /^\[UNRESOLVED_COLUMN\S* .*?name (\S+) cannot be resolved\.(?: Did you mean.*?\[(.*?)\])?/.exec(message);
  if (column?.[1]) {
    const last = (name: string): string => /`([^`]*)`$/.exec(name)?.[1] ?? name;
    const candidates = column[2]?.split(', ').map(last) ?? [];
    const hint = suggest(
      last(column[1]),
      candidates.filter((name) => name !== last(column[1] ?? '')),
    );
    const nearest = candidates.length > 0 ? ` The nearest are ${candidates.join(', ')}.` : '';
    return `There is no column ${column[1]}.${hint || nearest}`;
  }
  return message
    .replace(/\s*== SQL[^]*$/, '')
    .replace(/\s*(; line \d+ pos \d+;?|\(line \d+, pos \d+\))[^]*$/, '')
    .replaceAll('`spark_catalog`.', '');
}
