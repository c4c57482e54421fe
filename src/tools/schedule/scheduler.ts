import { once } from 'node:events';
import { createTask, type ScheduledTask } from 'node-cron';
import pLimit from 'p-limit';
import { messageOf } from '../../errors.js';
import type { Host } from './host.js';
import type { Schedule } from './load-schedules.js';
import { serveSlot, type Served } from './serve-slot.js';
import { isoTime } from './slot-record.js';

/** Wakes the scheduler for what node-cron skips, for a busy lock, and to see edits of farehouse.yaml. */
const PULSE = '*/5 * * * * *';
const ignore = (): void => undefined;
const SILENT = { info: ignore, warn: ignore, error: ignore, debug: ignore };

/** Does what is due, in the order of farehouse.yaml. */
export async function runDue(
  host: Host,
  schedules: readonly Schedule[],
  { signal, again }: { signal: AbortSignal; again?: boolean },
): Promise<Served[]> {
  logWarnings(host, schedules);
  const inTurn = pLimit(1);
  const served = await Promise.allSettled(
    schedules.map((schedule) => serveSlot(host, schedule, { signal, again, inTurn })),
  );
  return served.map((result) => {
    if (result.status === 'rejected') throw result.reason;
    return result.value;
  });
}

/** Stays up until the signal aborts. node-cron only wakes it: the records in HDFS decide what is due. */
export async function runScheduler(host: Host, load: () => Schedule[], signal: AbortSignal): Promise<void> {
  const inTurn = pLimit(1);
  const serving = new Map<string, Promise<void>>();
  const results = new Map<string, Served>();
  let schedules: Schedule[] = [];
  let alarms: ScheduledTask[] = [];
  let complaint = '';

  const serve = async (schedule: Schedule, alerted: boolean): Promise<void> => {
    // Node 20 never lets go of a signal's dependants, so each slot gets one that can be dropped.
    const own = new AbortController();
    const abort = (): void => own.abort(signal.reason);
    signal.addEventListener('abort', abort);
    try {
      results.set(schedule.name, await serveSlot(host, schedule, { signal: own.signal, alerted, inTurn }));
    } catch (error) {
      if (!signal.aborted) host.log(`${schedule.name}: ${messageOf(error)}`);
    } finally {
      signal.removeEventListener('abort', abort);
      serving.delete(schedule.name);
    }
  };
  const wake = (): void => {
    for (const schedule of signal.aborted ? [] : schedules) {
      const last = results.get(schedule.name);
      const isSameSlot = last?.slot === isoTime(schedule.calendar.latest(Date.now()));
      if (serving.has(schedule.name) || (isSameSlot && ['ok', 'failed', 'not-due'].includes(last.outcome)))
        continue;
      serving.set(schedule.name, serve(schedule, isSameSlot && last.outcome === 'unreachable'));
    }
  };
  const adopt = (loaded: Schedule[]): void => {
    const timing = (list: Schedule[]): string =>
      list.map(({ name, cron, timezone }) => [name, cron, timezone]).join();
    const isRetimed = timing(loaded) !== timing(schedules);
    schedules = loaded;
    if (!isRetimed) return;
    logWarnings(host, loaded);
    for (const alarm of alarms) void alarm.destroy();
    alarms = loaded.map(({ cron, timezone }) => startAlarm(cron, timezone, wake));
    for (const { name, calendar } of loaded)
      host.log(`${name}: the next slot is at ${isoTime(calendar.next(Date.now()))}`);
  };
  const reload = (): void => {
    try {
      adopt(load());
      complaint = '';
    } catch (error) {
      if (messageOf(error) !== complaint) host.log(`Keeping the schedules as they were: ${messageOf(error)}`);
      complaint = messageOf(error);
    }
    wake();
  };

  reload();
  const pulse = startAlarm(PULSE, 'UTC', reload);
  if (!signal.aborted) await once(signal, 'abort');
  for (const alarm of [pulse, ...alarms]) await alarm.destroy();
  await Promise.all(serving.values());
}

function logWarnings(host: Host, schedules: readonly Schedule[]): void {
  for (const warning of schedules.flatMap(({ warnings }) => warnings)) host.log(`Warning: ${warning}`);
}

/** A wake-up that node-cron counts as missed, after a pause or a change of the clock, is as good as any. */
function startAlarm(cron: string, timezone: string, wake: () => void): ScheduledTask {
  const task = createTask(cron, wake, { timezone, logger: SILENT });
  task.on('execution:missed', wake);
  void task.start();
  return task;
}
