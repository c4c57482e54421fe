import { format } from 'd3-format';
import type { ResultColumn, Value } from '../../clients/hive/session.js';
import { isNumericType } from '../../sql/numeric-type.js';
import { isInteger } from './dataset.js';
import type { ColumnStyles } from './report-schema.js';

const MAX_TEXT = 300;
export const NO_VALUE = '–';

export function labelOf(name: string, styles: ColumnStyles): string {
  return styles[name]?.label ?? name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');
}

/** A cell as a reader sees it. Without a format, whole numbers and decimals keep every digit. */
export function formatValue(value: Value | undefined, column: ResultColumn, specifier?: string): string {
  if (value === null || value === undefined) return NO_VALUE;
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  if (!isNumericType(column.type)) return shorten(String(value));
  if (specifier !== undefined) return format(specifier)(Number(value));
  if (isInteger(column) && /(^|_)(id|year)$/.test(column.name)) return String(value);
  if (typeof value === 'number' && !isInteger(column))
    return format(Math.abs(value) >= 100 ? ',.2~f' : '.4~g')(value);
  return String(value)
    .replace(/\d+/, (digits) => BigInt(digits).toLocaleString('en-US'))
    .replace('-', '−');
}

export function shorten(text: string): string {
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT - 1)}…` : text;
}

/** `2024-05-01 09:30 UTC` */
export function formatTime(time: string | Date): string {
  return `${new Date(time).toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}
