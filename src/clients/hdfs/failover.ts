import { setTimeout as sleep } from 'node:timers/promises';
import { HdfsError } from './hdfs.js';
import type { NameNode } from './namenode.js';
import { ConnectionError } from './replies.js';

export interface AttemptOptions {
  signal?: AbortSignal;
  /** Whether the work may be done again although the server may already have done it. */
  repeatable: () => boolean;
  /** Whether it may be tried again at all: a stream cannot be sent twice. */
  possible?: () => boolean;
}

/** The server refused these before doing anything, and expects to accept them soon. */
const NOT_YET = /^(Standby|Retriable|SafeMode|ObserverRetryOnActive)Exception$/;
const ROUNDS_WHEN_BROKEN = 3;

/** Finds the active NameNode, and rides out failures that pass. No call is tried again after `patienceMs`. */
export class Failover {
  private active = 0;

  constructor(
    private readonly namenodes: readonly NameNode[],
    private readonly patienceMs: number,
  ) {}

  async attempt<T>(work: (namenode: NameNode) => Promise<T>, options: AttemptOptions): Promise<T> {
    const deadline = performance.now() + this.patienceMs;
    for (let round = 1; ; round++) {
      const errors: HdfsError[] = [];
      const first = this.active;
      for (const [step] of this.namenodes.entries()) {
        const index = (first + step) % this.namenodes.length;
        try {
          const result = await work(this.namenodes[index] as NameNode);
          this.active = index;
          return result;
        } catch (error) {
          if (!(error instanceof HdfsError)) throw error;
          this.active = error.transient ? (index + 1) % this.namenodes.length : index;
          if (!mayRetry(error, options)) throw error;
          errors.push(error);
        }
      }
      const pause = Math.min(50 * 2 ** round, 2000);
      const worthWaiting = round < ROUNDS_WHEN_BROKEN || errors.some(isNotYet);
      if (!worthWaiting || performance.now() + pause > deadline) throw together(errors);
      await sleep(pause, undefined, { signal: options.signal }).catch(() => options.signal?.throwIfAborted());
    }
  }
}

function isNotYet({ exception }: HdfsError): boolean {
  return NOT_YET.test(exception ?? '');
}

function mayRetry(error: HdfsError, { repeatable, possible }: AttemptOptions): boolean {
  const undone = isNotYet(error) || (error instanceof ConnectionError && error.unsent);
  return error.transient && (possible?.() ?? true) && (undone || repeatable());
}

function together(errors: readonly HdfsError[]): HdfsError {
  if (errors.length === 1) return errors[0] as HdfsError;
  const lines = errors.map(({ message }) => `\n  ${message}`).join('');
  return new HdfsError(`No NameNode is active:${lines}`, {
    transient: true,
    exception: errors.find(isNotYet)?.exception,
  });
}
