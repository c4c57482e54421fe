export const EXIT = { failure: 1, usage: 2, locked: 3 } as const;

export interface FarehouseErrorOptions {
  cause?: unknown;
  exitCode?: number;
  /** The same call may succeed later: a service was down, busy or cut off. */
  transient?: boolean;
  /** A stack or log that is printed only with `--verbose`. */
  detail?: string;
}

/** A failure whose message is written for the user. Any other error is a bug. */
export class FarehouseError extends Error {
  readonly exitCode: number;
  readonly transient: boolean;
  readonly detail: string | undefined;

  constructor(message: string, options: FarehouseErrorOptions = {}) {
    super(message, { cause: options.cause });
    this.name = new.target.name;
    this.exitCode = options.exitCode ?? EXIT.failure;
    this.transient = options.transient ?? false;
    this.detail = options.detail;
  }
}

/** Wrong usage or an invalid project. */
export class UsageError extends FarehouseError {
  constructor(message: string, options: FarehouseErrorOptions = {}) {
    super(message, { ...options, exitCode: EXIT.usage });
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function isTransient(error: unknown): boolean {
  return error instanceof FarehouseError && error.transient;
}
