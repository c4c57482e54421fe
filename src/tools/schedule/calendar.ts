import { validateDetailed } from 'node-cron';
import { UsageError } from '../../errors.js';
import { offsetsOf } from '../../time-zone.js';

/** When a schedule's slots are. Times are milliseconds since 1970. */
export interface Calendar {
  /** The last slot at or before a time. */
  latest(time: number): number;
  /** The first slot after a time. */
  next(time: number): number;
}

const SECOND = 1e3;
const DAY = 8.64e7;
/** 29 February can be eight years away, and one on a given weekday forty. */
const MOST_DAYS = 41 * 366;

/**
 * node-cron parses the fields, but the slots follow cron's rules and not its own: a day of the month and a weekday
 * are alternatives; a time that the clocks skip comes when they do; and one that they repeat comes once, unless the
 * schedule is for every hour.
 */
export function createCalendar(cron: string, timeZone: string): Calendar {
  const offsetAt = offsetsOf(timeZone);
  const { fields, errors } = validateDetailed(cron);
  if (!fields)
    throw new UsageError(`${errors[0]?.message.replace('is a invalid expression for', 'is not a valid')}`);
  const { second, minute, hour, dayOfMonth, month, dayOfWeek } = fields;
  const extension = [...dayOfMonth.filter((day) => day !== 'L'), ...dayOfWeek].find(
    (day) => typeof day === 'string',
  );
  if (extension !== undefined) throw new UsageError(`${extension} is not supported; use numbers, names or L`);

  const [dayText = '*', , weekdayText = '*'] = cron.startsWith('@') ? [] : cron.split(/\s+/).slice(-3);
  const either = ![dayText, weekdayText].some((text) => /^[*?]/.test(text));
  const isDay = (midnight: number): boolean => {
    const date = new Date(midnight);
    const isLast = new Date(midnight + DAY).getUTCDate() === 1;
    const byDate = dayOfMonth.includes(date.getUTCDate()) || (isLast && dayOfMonth.includes('L'));
    const byWeekday = dayOfWeek.includes(date.getUTCDay());
    return month.includes(date.getUTCMonth() + 1) && (either ? byDate || byWeekday : byDate && byWeekday);
  };
  const times = hour.flatMap((h) =>
    minute.flatMap((m) => second.map((s) => (h * 3600 + m * 60 + s) * SECOND)),
  );

  /** The slots of one local day, which is given as if it were in UTC. */
  const slotsOf = (midnight: number): number[] => {
    if (!isDay(midnight)) return [];
    const before = offsetAt(midnight - DAY);
    const after = offsetAt(midnight + 2 * DAY);
    if (before === after) return times.map((time) => midnight + time - before);
    const change = firstChange(offsetAt, midnight - DAY, midnight + 2 * DAY);
    return times.flatMap((time) => {
      const early = midnight + time - before;
      const late = midnight + time - after;
      const real = [...(early < change ? [early] : []), ...(late >= change ? [late] : [])];
      return hour.length === 24 ? real : (real[0] ?? change);
    });
  };
  const search = (time: number, step: 1 | -1): number => {
    const today = Math.floor((time + offsetAt(time)) / DAY) * DAY;
    for (let days = -1; days < MOST_DAYS; days++) {
      const found = slotsOf(today + days * step * DAY).filter((slot) =>
        step > 0 ? slot > time : slot <= time,
      );
      if (found.length > 0) return found.reduce((a, b) => (step > 0 ? Math.min(a, b) : Math.max(a, b)));
    }
    throw new UsageError('that day never comes');
  };
  return { latest: (time) => search(time, -1), next: (time) => search(time, 1) };
}

function firstChange(offsetAt: (time: number) => number, from: number, to: number): number {
  const first = offsetAt(from);
  while (to - from > 1) {
    const middle = Math.floor((from + to) / 2);
    if (offsetAt(middle) === first) from = middle;
    else to = middle;
  }
  return to;
}
