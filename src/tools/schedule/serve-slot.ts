import { setTimeout as sleep } from 'node:timers/promises';
import { isTransient, messageOf, UsageError } from '../../errors.js';
import type { Host } from './host.js';
import type { Schedule } from './load-schedules.js';
import { alertFor, sendAlert } from './send-alert.js';
import { isFinal, isoTime, type Failure, type SlotRecord } from './slot-record.js';
import { backOff, takeTurn } from './take-turn.js';

export interface Served {
  name: string;
  slot: string;
  /**
   * - `not-due`: the slot had been run already.
   * - `elsewhere`: another scheduler is running it.
   * - `waiting`: the warehouse's lock is busy, and the slot is still due.
   * - `unreachable`: its record could not be kept, and the slot is still due.
   */
  outcome: 'ok' | 'failed' | 'not-due' | 'elsewhere' | 'waiting' | 'unreachable';
  run: string | null;
  failures: Failure[];
}

export interface ServeOptions {
  signal: AbortSignal;
  again?: boolean;
  /** An alert has gone out for this outage already: try once, and quietly. */
  alerted?: boolean;
  /** Lets one turn go at a time, since they all need the warehouse's lock. */
  inTurn: <T>(work: () => Promise<T>) => Promise<T>;
}

/** Sees a schedule's latest slot through its retries. Earlier slots that were missed are covered by it. */
export async function serveSlot(host: Host, schedule: Schedule, options: ServeOptions): Promise<Served> {
  const { name, calendar } = schedule;
  const { signal, alerted, inTurn } = options;
  // The slot stays the same across retries, or a frequent schedule would never run out of them.
  const slot = calendar.latest(Date.now());
  const served = (outcome: Served['outcome'], { run, failures = [] }: Partial<SlotRecord> = {}): Served => ({
    name,
    slot: isoTime(slot),
    outcome,
    run: run ?? null,
    failures,
  });

  for (let outages = 0, { again } = options; ;) {
    let wait: number;
    try {
      const { record, acted } = await inTurn(() => takeTurn(host, schedule, { slot, again, signal }));
      again = false;
      if (!record) return served('elsewhere');
      if (acted) host.log(`${name}: ${describe(schedule, record)}`);
      if (isFinal(record))
        return acted ? served(record.outcome === 'ok' ? 'ok' : 'failed', record) : served('not-due');
      if (record.outcome === 'waiting') return served('waiting', record);
      wait = Math.min(
        Date.parse(record.retryAt ?? record.at) - Date.now(),
        backOff(schedule, record.attempts),
      );
    } catch (error) {
      signal.throwIfAborted();
      const failures = [{ node: null, cause: messageOf(error) }];
      if (error instanceof UsageError) throw error;
      if (alerted) return served('unreachable', { failures });
      if (!isTransient(error) || ++outages > schedule.retries) {
        host.log(`${name}: failed, and the slot stays due: ${messageOf(error)}`);
        const alert = alertFor(schedule, host.namespace, {
          slot: isoTime(slot),
          attempts: Math.max(outages, 1),
          failures,
        });
        for (const problem of await sendAlert(schedule, alert, signal)) host.log(`${name}: ${problem}`);
        return served('unreachable', { failures });
      }
      wait = backOff(schedule, outages);
      host.log(`${name}: will try again in ${wait / 1000} s: ${messageOf(error)}`);
    }
    await sleep(Math.max(wait, 0) + 1, undefined, { signal });
  }
}

function describe(schedule: Schedule, { outcome, run, attempts, failures }: SlotRecord): string {
  const heading = {
    ok: `ok, run ${run}`,
    failed: 'failed',
    running: 'running',
    waiting: 'waiting for the lock',
    retrying: `will try again in ${backOff(schedule, attempts) / 1000} s`,
    stopped: 'stopped, and the slot stays due',
  }[outcome];
  return [
    heading,
    ...failures.map(({ node, cause }) => `  ${node === null ? '' : `${node}: `}${cause}`),
  ].join('\n');
}
