import { monthNames } from '../build/convert/month-names.js';
import { TIME } from '../build/convert/read-date.js';
import type { DateOrder } from '../spec/source-spec.js';

export interface Moment {
  time: 'none' | 'midnight' | 'other';
  /** For a date such as 01/02/2024: its mark, and the orders in which it is one. */
  short?: { mark: string; orders: DateOrder[] };
}

const YEAR_FIRST = /^(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?(?!\d)/;
/** With dots and a short year it must be padded, or it may be a version. */
const SHORT = /^(?=\d\d?[/-]|\d\d?\.\d\d?\.\d{4}|\d\d\.\d\d\.)(\d\d?)([/.-])(\d\d?)\2(\d{4}|\d\d)(?!\d)/;
const DAY_THEN_NAME = /^(\d\d?)\.?[-/ ]?(\p{L}{3,})\.?[-/ ]?(\d{4}|\d\d)(?![\d:])/u;
const NAME_THEN_DAY = /^(?:\p{L}+, )?(\p{L}{3,})\.? (\d\d?),? (\d{4})(?![\d:])/u;
const CLOCK = new RegExp(TIME);
const MONTHS = new Map(monthNames());

/** Undefined unless the text is plainly a date, in a spelling that a conversion reads. */
export function readDate(text: string): Moment | undefined {
  const date = yearFirst(text) ?? short(text) ?? withMonthName(text);
  const time = date && timeOf(text.slice(date.length));
  return time && { time, short: date.short };
}

interface Found extends Pick<Moment, 'short'> {
  length: number;
}

function yearFirst(text: string): Found | undefined {
  const [all, year, month, day] = YEAR_FIRST.exec(text) ?? [];
  return all && isDate(year, month, day) ? { length: all.length } : undefined;
}

function short(text: string): Found | undefined {
  const [all, first, mark, second, year] = SHORT.exec(text) ?? [];
  if (!all || !mark) return undefined;
  const orders: DateOrder[] = [];
  if (isDate(year, second, first)) orders.push('day_first');
  if (isDate(year, first, second) && mark !== '.') orders.push('month_first');
  return orders.length > 0 ? { length: all.length, short: { mark, orders } } : undefined;
}

function withMonthName(text: string): Found | undefined {
  const dayFirst = DAY_THEN_NAME.exec(text);
  const [all, first, second, year] = dayFirst ?? NAME_THEN_DAY.exec(text) ?? [];
  if (!all || !first || !second) return undefined;
  const month = MONTHS.get((dayFirst ? second : first).toLowerCase());
  return isDate(year, month, dayFirst ? first : second) ? { length: all.length } : undefined;
}

function isDate(year: string | undefined, month: string | undefined, day: string | undefined): boolean {
  // The calendar repeats every 400 years, and `Date` takes small years for others.
  const date = new Date(Date.UTC(2000 + (Number(year) % 400), Number(month) - 1, Number(day)));
  return year !== '0000' && date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
}

function timeOf(rest: string): Moment['time'] | undefined {
  if (rest === '') return 'none';
  const [all, hour, minute, second = '0', half] = CLOCK.exec(rest) ?? [];
  if (!all || Number(hour) > (half ? 12 : 23) || Number(minute) > 59 || parseInt(second) > 59)
    return undefined;
  const isFirstHour = half ? hour === '12' && /a/i.test(half) : Number(hour) === 0;
  return isFirstHour && !/[1-9]/.test(`${minute}${second}`) ? 'midnight' : 'other';
}
