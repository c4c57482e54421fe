import { hostname } from 'node:os';
import { unlessDamaged } from '../../warehouse/document.js';
import { isHeld, LockedError, withLock, type Lock } from '../../warehouse/lock.js';
import type { Store } from '../../warehouse/warehouse.js';
import { attemptSlot, type Attempt } from './attempt-slot.js';
import type { Host } from './host.js';
import type { Schedule } from './load-schedules.js';
import { alertFor, sendAlert } from './send-alert.js';
import {
  isFinal,
  isFromTheFuture,
  isoTime,
  lockName,
  readSlotRecord,
  recordPath,
  type SlotRecord,
} from './slot-record.js';

/** `acted`: this turn changed the record. No record means that another scheduler is at work on the schedule. */
export interface Turn {
  record: SlotRecord | undefined;
  acted: boolean;
}

export interface TurnOptions {
  /** The slot that is due. */
  slot: number;
  /** Runs it even if it has been run. */
  again?: boolean;
  signal: AbortSignal;
}

const LONGEST_DELAY = 3.6e6;

/** The wait after a schedule's nth attempt has failed. */
export function backOff({ retry_delay: first }: Schedule, attempts: number): number {
  return Math.min(first * 2 ** (attempts - 1), Math.max(first, LONGEST_DELAY));
}

/** Makes at most one attempt at a slot. The record, which only the holder of the schedule's lock writes, decides. */
export async function takeTurn(host: Host, schedule: Schedule, options: TurnOptions): Promise<Turn> {
  const { name } = schedule;
  const { slot, again, signal } = options;
  const warehouse = await host.openWarehouse(schedule.outline, signal);
  try {
    const seen = await unlessDamaged(readSlotRecord(warehouse, name, signal));
    const isSettled = seen && isFinal(seen) && seen.alert !== 'pending' && Date.parse(seen.slot) === slot;
    if (isSettled && !again) return { record: seen, acted: false };
    // Spares a long wait the cost of an attempt every few seconds.
    const isWaiting = seen?.outcome === 'waiting' && Date.parse(seen.slot) === slot;
    if (isWaiting && (await isHeld(warehouse, 'run', signal))) return { record: seen, acted: false };
    return await withLock(warehouse, { name: lockName(name), command: `schedule ${name}`, signal }, (lock) =>
      underLock(host, schedule, { store: warehouse, lock }, options),
    );
  } catch (error) {
    if (error instanceof LockedError) return { record: undefined, acted: false };
    throw error;
  } finally {
    await warehouse.close();
  }
}

async function underLock(
  host: Host,
  schedule: Schedule,
  { store, lock }: { store: Store; lock: Lock },
  { slot, again }: TurnOptions,
): Promise<Turn> {
  const { name } = schedule;
  const save = async (record: SlotRecord): Promise<SlotRecord> => {
    await lock.commit(recordPath(store, name), record);
    return record;
  };
  const raise = async (record: SlotRecord): Promise<SlotRecord> => {
    if (record.alert !== 'pending') return record;
    const problems = await sendAlert(schedule, alertFor(schedule, host.namespace, record), lock.signal);
    for (const problem of problems) host.log(`${name}: ${problem}`);
    return save({ ...record, alert: problems.length === 0 ? 'sent' : 'failed' });
  };

  // A damaged record costs no more than one extra run, so it is replaced without ado.
  const stored = await unlessDamaged(readSlotRecord(store, name, lock.signal));
  // Both clocks must call it the future: this host's may be the one that is wrong.
  const last =
    stored && !isFromTheFuture(stored, Math.max(Date.now(), lock.now())) ? await raise(stored) : undefined;
  const current = last && Date.parse(last.slot) >= slot ? last : undefined;
  const isEarly = current?.retryAt !== undefined && Date.parse(current.retryAt) > Date.now();
  if (current && !again && (isFinal(current) || isEarly)) return { record: current, acted: false };

  const attempts = current && !again ? current.attempts : 0;
  const running: SlotRecord = {
    format: 1,
    slot: current?.slot ?? isoTime(slot),
    outcome: 'running',
    attempts: attempts + 1,
    at: isoTime(Date.now()),
    host: hostname(),
    failures: [],
    lastOk: last?.lastOk,
  };
  // One death is always made good, whatever `retries` says; a run that kills its scheduler each time is not.
  if (current?.outcome === 'running' && attempts > Math.max(schedule.retries, 1)) {
    const failures = [
      { node: null, cause: `The scheduler died during this slot, after ${attempts} attempts.` },
    ];
    const givenUp = ended(schedule, { ...running, attempts }, { outcome: 'failed', failures });
    return { record: await raise(await save(givenUp)), acted: true };
  }
  await save(running);
  if (current?.outcome !== 'waiting')
    host.log(
      `${name}: running the slot of ${running.slot}${attempts > 0 ? `, attempt ${attempts + 1}` : ''}`,
    );
  const attempt = await attemptSlot(host, schedule, lock.signal);
  const record = await raise(await save(ended(schedule, running, attempt)));
  return { record, acted: record.outcome !== 'waiting' || current?.outcome !== 'waiting' };
}

function ended(schedule: Schedule, running: SlotRecord, { outcome, run, failures }: Attempt): SlotRecord {
  const { slot, attempts } = running;
  const record = { ...running, at: isoTime(Date.now()), run, failures };
  if (outcome === 'ok') return { ...record, outcome, lastOk: slot };
  if (outcome === 'busy' || outcome === 'stopped')
    return { ...record, outcome: outcome === 'busy' ? 'waiting' : outcome, attempts: attempts - 1 };
  if (outcome === 'passing' && attempts <= schedule.retries)
    return { ...record, outcome: 'retrying', retryAt: isoTime(Date.now() + backOff(schedule, attempts)) };
  return {
    ...record,
    outcome: 'failed',
    alert: Object.keys(schedule.on_failure).length > 0 ? 'pending' : undefined,
  };
}
