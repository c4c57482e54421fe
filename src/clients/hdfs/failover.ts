import { retry, type RetryPolicy } from '../http/retry.js';
import { HdfsError } from './hdfs.js';
import type { NameNode } from './namenode.js';
import { ConnectionError, DataNodeError, GatewayError } from './replies.js';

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

/** Every NameNode was asked, and each may be asked again. */
class NoneActiveError extends HdfsError {
  constructor(readonly errors: readonly HdfsError[]) {
    const lines = errors.map(({ message }) => `\n  ${message}`).join('');
    super(`No NameNode is active:${lines}`, { transient: true, exception: errors.find(isNotYet)?.exception });
  }
}

/** Finds the active NameNode, and rides out failures that pass. No call is tried again after `patienceMs`. */
export class Failover {
  private active = 0;

  constructor(
    private readonly namenodes: readonly NameNode[],
    private readonly patienceMs: number,
  ) {}

  attempt<T>(work: (namenode: NameNode) => Promise<T>, options: AttemptOptions): Promise<T> {
    const deadline = performance.now() + this.patienceMs;
    const policy: RetryPolicy = (error, rounds) => {
      if (!(error instanceof HdfsError)) return undefined;
      if (!(error instanceof NoneActiveError) && !mayRetry(error, options)) return undefined;
      const waitMs = Math.min(50 * 2 ** rounds, 2000);
      const isWorthWaiting = rounds < ROUNDS_WHEN_BROKEN || mayBeFailingOver(error);
      return isWorthWaiting && performance.now() + waitMs <= deadline ? waitMs : undefined;
    };
    return retry(() => this.askEach(work, options), policy, options.signal);
  }

  private async askEach<T>(work: (namenode: NameNode) => Promise<T>, options: AttemptOptions): Promise<T> {
    const all = [...this.namenodes.entries()];
    const errors: HdfsError[] = [];
    for (const [index, namenode] of [...all.slice(this.active), ...all.slice(0, this.active)]) {
      try {
        const result = await work(namenode);
        this.active = index;
        return result;
      } catch (error) {
        if (!(error instanceof HdfsError)) throw error;
        const isActive = !error.transient || error instanceof DataNodeError;
        this.active = isActive ? index : (index + 1) % all.length;
        if (isActive || all.length === 1 || !mayRetry(error, options)) throw error;
        errors.push(error);
      }
    }
    throw new NoneActiveError(errors);
  }
}

function isNotYet({ exception }: HdfsError): boolean {
  return exception !== undefined && NOT_YET.test(exception);
}

function mayBeFailingOver(error: HdfsError): boolean {
  if (error instanceof NoneActiveError) return error.errors.some(mayBeFailingOver);
  return isNotYet(error) || error instanceof GatewayError;
}

function mayRetry(error: HdfsError, { repeatable, possible }: AttemptOptions): boolean {
  const undone = isNotYet(error) || (error instanceof ConnectionError && error.unsent);
  return error.transient && (possible?.() ?? true) && (undone || repeatable());
}
