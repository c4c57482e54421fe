import { EventEmitter, once } from 'node:events';

/** What the outcome of a request says of its password. An outage says nothing. */
export type Verdict = 'accepted' | 'refused' | 'unknown';

export const NOT_SENT_AGAIN = 'A refused password is not sent again until Farehouse is started again.';

/** For the whole process, since a scheduler makes new clients for each attempt. */
const guards = new Map<string, PasswordGuard>();

export function passwordGuard(service: string, user: string, password: string): PasswordGuard {
  const key = JSON.stringify([service, user, password]);
  const guard = guards.get(key) ?? new PasswordGuard();
  guards.set(key, guard);
  return guard;
}

/** Gives each password another try, for a program that outlives its connections and asks for a new one. */
export function forgetRefusals(): void {
  guards.clear();
}

/**
 * Directories lock an account after a few refusals. So requests go one at a time until the service has accepted the
 * password, and none goes after it has refused it.
 */
export class PasswordGuard {
  private isAccepted = false;
  private isTrying = false;
  private refusal: Promise<unknown> | undefined;
  private readonly tries = new EventEmitter().setMaxListeners(0);

  /** After a refusal, gives that request's outcome again. So all requests to one service have one type. */
  async send<T>(
    request: () => Promise<T>,
    judge: (outcome: PromiseSettledResult<T>) => Verdict,
    signal?: AbortSignal,
  ): Promise<T> {
    while (this.isTrying) await once(this.tries, 'end', { signal }).catch(() => signal?.throwIfAborted());
    if (this.refusal) return this.refusal as Promise<T>;

    this.isTrying = !this.isAccepted;
    const sent = request();
    const [outcome] = await Promise.allSettled([sent]);
    const verdict = judge(outcome);
    if (verdict === 'accepted') this.isAccepted = true;
    if (verdict === 'refused') this.refusal = sent;
    this.isTrying = false;
    this.tries.emit('end');
    return sent;
  }
}
