import type { ProjectWarehouse } from '../../project-warehouse.js';
import { DamagedDocumentError } from '../../warehouse/document.js';
import { isHeld } from '../../warehouse/lock.js';
import type { Store } from '../../warehouse/warehouse.js';
import type { Schedule } from './load-schedules.js';
import {
  isFinal,
  isFromTheFuture,
  isoTime,
  lockName,
  readSlotRecord,
  type SlotRecord,
} from './slot-record.js';

export interface ScheduleStanding {
  name: string;
  cron: string;
  timezone: string;
  /** `never-run`: no scheduler has served it. `due`: a slot is waiting or being retried, and is not yet late. */
  status: 'ok' | 'never-run' | 'running' | 'due' | 'failed' | 'overdue';
  ok: boolean;
  next: string;
  last: Pick<
    SlotRecord,
    'slot' | 'outcome' | 'attempts' | 'at' | 'host' | 'run' | 'failures' | 'alert'
  > | null;
  /** The last slot that succeeded. */
  lastOk: string | null;
  message: string | null;
  warnings: string[];
}

type Verdict = [ScheduleStanding['status'], string | null];

/** Each schedule's last and next slot, and whether a monitor should be worried. It takes no lock. */
export async function scheduleStatus(
  warehouse: ProjectWarehouse,
  signal?: AbortSignal,
): Promise<ScheduleStanding[]> {
  if (Object.keys(warehouse.project.settings.schedules).length === 0) return [];
  const { loadSchedules } = await import('./load-schedules.js');
  return Promise.all(
    loadSchedules(warehouse.project.dir).map((schedule) => standingOf(warehouse, schedule, signal)),
  );
}

async function standingOf(store: Store, schedule: Schedule, signal?: AbortSignal): Promise<ScheduleStanding> {
  const { name, cron, timezone, calendar, warnings } = schedule;
  const now = Date.now();
  let record: SlotRecord | undefined;
  let verdict: Verdict;
  try {
    record = await readSlotRecord(store, name, signal);
    const isLive = record?.outcome === 'running' && (await isHeld(store, lockName(name), signal));
    verdict = judge(schedule, record, { now, isLive });
  } catch (error) {
    if (!(error instanceof DamagedDocumentError)) throw error;
    verdict = ['failed', error.message];
  }
  const [status, message] = verdict;
  const ok = status !== 'failed' && status !== 'overdue';
  const next = isoTime(calendar.next(now));
  return {
    name,
    cron,
    timezone,
    status,
    ok,
    next,
    last: record ? lastSlot(record) : null,
    lastOk: record?.lastOk ?? null,
    message,
    warnings,
  };
}

function lastSlot(record: SlotRecord): ScheduleStanding['last'] {
  const { slot, outcome, attempts, at, host, run, failures, alert } = record;
  return { slot, outcome, attempts, at, host, run, failures, alert };
}

/** `isLive`: a scheduler holds the schedule's lock. */
export function judge(
  { calendar, grace, timeout }: Pick<Schedule, 'calendar' | 'grace' | 'timeout'>,
  record: SlotRecord | undefined,
  { now, isLive }: { now: number; isLive: boolean },
): Verdict {
  if (!record) return ['never-run', null];
  const { slot, outcome, failures, alert, lastOk } = record;
  const causes = failures.map(({ node, cause }) => (node === null ? cause : `${node}: ${cause}`));
  if (alert === 'failed') causes.push('The alert could not be sent.');
  if (outcome === 'failed') return ['failed', causes.join('\n')];
  if (isFromTheFuture(record, now))
    return ['overdue', `Its last slot, ${slot}, is in the future. Check the clocks.`];
  if (isLive && now <= Date.parse(record.at) + timeout + grace) return ['running', null];

  // From the last success, since a schedule that is always waiting moves on from slot to slot.
  const due =
    isFinal(record) || lastOk !== undefined ? calendar.next(Date.parse(lastOk ?? slot)) : Date.parse(slot);
  if (isFinal(record) && now < due) return ['ok', null];
  const why = causes.length > 0 ? causes : ['Is the scheduler running?'];
  const isRetrying = record.retryAt !== undefined && now <= Date.parse(record.retryAt) + grace;
  if (now <= due + grace || isRetrying) return ['due', causes.join('\n') || null];
  return ['overdue', [`The slot of ${isoTime(due)} has not been completed.`, ...why].join('\n')];
}
