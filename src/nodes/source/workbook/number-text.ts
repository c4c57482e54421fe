import { MARKS } from '../sniff/marks.js';
import type { NumberFormat } from './number-formats.js';

const DAY_MS = 86_400_000;
const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
const YEARS = { from: Date.parse('0001-01-01'), to: Date.UTC(10_000, 0, 1) };
/** Excel counts a 29 February 1900, which never was. */
const FALSE_LEAP_DAY = 60;

/** A cell's number as text that its column can read: an ISO date, a time, or all its digits. */
export function numberText(stored: string, format: NumberFormat, epoch: 1900 | 1904): string {
  const value = Number(stored);
  if (stored === '' || !Number.isFinite(value)) return stored;
  if (format === 'time') return Math.abs(value) < 1e7 ? timeText(value) : plainText(value);
  if (format === 'date' || format === 'timestamp') return dateText(value, format, epoch) ?? plainText(value);
  // Such as a postal code.
  if (typeof format === 'number' && /^\d+$/.test(stored)) return stored.padStart(format, '0');
  return /^-?\d+$/.test(stored) ? stored : plainText(value);
}

/** Excel stores 17 digits, so 19.99 is 19.989999999999998. This is the shortest text of the same number. */
function plainText(value: number): string {
  const text = String(value);
  return text.includes('.') ? text + MARKS.number : text;
}

function dateText(days: number, format: 'date' | 'timestamp', epoch: 1900 | 1904): string | undefined {
  if (epoch === 1900 && Math.floor(days) === FALSE_LEAP_DAY) return '1900-02-29';
  if (epoch === 1900 && days >= 0 && days < 1) return timeText(days);
  const shift = epoch === 1900 && days >= 1 && days < FALSE_LEAP_DAY ? 1 : 0;
  const moment = EPOCHS[epoch] + Math.round((days + shift) * DAY_MS);
  if (moment < YEARS.from || moment >= YEARS.to) return undefined;
  const text = new Date(moment)
    .toISOString()
    .replace('T', ' ')
    .replace(/(\.000)?Z$/, '');
  return format === 'date' ? text.replace(/ 00:00:00$/, '') : text;
}

/** The hours go on past 24. */
function timeText(days: number): string {
  const ms = Math.round(Math.abs(days) * DAY_MS);
  const hours = String(Math.floor(ms / 3_600_000)).padStart(2, '0');
  const rest = new Date(ms % 3_600_000).toISOString().slice(13, 23).replace('.000', '');
  return `${days < 0 ? '-' : ''}${hours}${rest}`;
}
