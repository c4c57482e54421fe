import type { IncomingHttpHeaders } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

/** How long to wait after this many failures, the latest of which is `error`. Undefined gives up. */
export type RetryPolicy = (error: unknown, failures: number) => number | undefined;

/** Does `work` until it succeeds or the policy gives up, and then throws its last error. */
export async function retry<T>(
  work: () => Promise<T>,
  policy: RetryPolicy,
  signal?: AbortSignal,
): Promise<T> {
  for (let failures = 1; ; failures++) {
    try {
      return await work();
    } catch (error) {
      signal?.throwIfAborted();
      const waitMs = policy(error, failures);
      if (waitMs === undefined) throw error;
      await pause(waitMs, signal);
    }
  }
}

/** An abort throws the signal's own reason. */
export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => signal?.throwIfAborted());
}

/** The wait that a server asks for, in seconds or as a date by its own clock. Zero when it asks for none. */
export function retryAfterMs({ 'retry-after': value, date }: IncomingHttpHeaders): number {
  if (value === undefined) return 0;
  if (Number.isFinite(Number(value))) return Math.max(0, Number(value) * 1000);
  const now = (date !== undefined && Date.parse(date)) || Date.now();
  return Math.max(0, Date.parse(value) - now || 0);
}
