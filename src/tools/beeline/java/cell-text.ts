import type { ResultColumn, Value } from '../../../clients/hive/session.js';
import type { Numeric } from './decimal-format.js';
import { isNumericType } from '../../../sql/numeric-type.js';
import { doubleText } from './double-text.js';

export type CellText = (value: Value) => string;

export interface CellOptions {
  nullText: string;
  formatNumber?: (value: Numeric) => string;
}

/** How Hive's JDBC driver shows a column's values. */
export function cellText(column: ResultColumn, { nullText, formatNumber }: CellOptions): CellText {
  if (formatNumber && isNumericType(column.type)) {
    const isWhole = column.type.endsWith('int');
    return (value) =>
      value === null ? nullText : formatNumber(isWhole ? String(value) : (value as Numeric));
  }
  switch (column.type.replace(/\(.*/, '')) {
    case 'float':
    case 'double':
      return (value) => (value === null ? nullText : doubleText(value as number));
    case 'decimal':
      return (value) => (value === null ? nullText : decimalText(value as string));
    case 'timestamp':
      return (value) => (value === null ? nullText : timestampText(value as string));
    case 'binary':
      return (value) => (value === null ? nullText : Buffer.from(value as Uint8Array).toString());
    default:
      return (value) => (value === null ? nullText : String(value));
  }
}

/** Whether `cellText` shows the column's values as the server sends them. */
export function isShownAsSent({ type }: ResultColumn): boolean {
  return /^(string|date|varchar|char|array|map|struct)\b/.test(type);
}

/** `BigDecimal.toString`, which turns scientific under a millionth. */
function decimalText(plain: string): string {
  if (!plain.includes('0.000000')) return plain;
  const [, sign, zeros, digits = ''] = /^(-?)0\.(0{6,})(\d+)$/.exec(plain) ?? [];
  if (zeros === undefined) return plain;
  return `${sign}${digits[0]}${digits.length > 1 ? '.' : ''}${digits.slice(1)}E-${zeros.length + 1}`;
}

/** `Timestamp.toString`, which always has a fraction. */
function timestampText(text: string): string {
  return text.includes('.') ? text : `${text}.0`;
}
