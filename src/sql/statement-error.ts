import { FarehouseError, type FarehouseErrorOptions } from '../errors.js';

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
