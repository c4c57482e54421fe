import { concealEnv } from '../env.js';
import { FarehouseError, type FarehouseErrorOptions } from '../errors.js';
import { suggest } from '../suggest.js';

const UNRESOLVED_COLUMN =
  /^\[UNRESOLVED_COLUMN\S* .*?name (\S+) cannot be resolved\.(?: Did you mean.*?\[(.*?)\])?/;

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

/** Whether the server refused the statement itself, so that sending it again would change nothing. */
export function isRefusal(error: unknown): error is StatementError {
  return error instanceof StatementError && !error.transient;
}

/** Without the server's own position and echo, which describe the generated statement and not the file. */
export function plainMessage(error: StatementError): string {
  const message = concealEnv(error.message);
  const [, column, nearest] = UNRESOLVED_COLUMN.exec(message) ?? [];
  if (column !== undefined) return describeMissingColumn(column, nearest?.split(', ') ?? []);
  return message
    .replace(/\s*== SQL[^]*$/, '')
    .replace(/\s*(; line \d+ pos \d+;?|\(line \d+, pos \d+\))[^]*$/, '')
    .replaceAll('`spark_catalog`.', '');
}

function describeMissingColumn(column: string, nearest: readonly string[]): string {
  const lastPart = (name: string): string => /`([^`]*)`$/.exec(name)?.[1] ?? name;
  const wanted = lastPart(column);
  const candidates = nearest.map(lastPart);
  const others = candidates.filter((name) => name !== wanted);
  const listed = candidates.length > 0 ? ` The nearest are ${candidates.join(', ')}.` : '';
  return `There is no column ${column}.${suggest(wanted, others) || listed}`;
}
