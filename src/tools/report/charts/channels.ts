import { formatSpecifier } from 'd3-format';
import type { ResultColumn, Value } from '../../../clients/hive/session.js';
import { isNumericType } from '../../../sql/numeric-type.js';
import { columnOf, isInteger, type Dataset } from '../dataset.js';
import { formatValue, labelOf } from '../format-value.js';
import type { BlockOf, ColumnStyles } from '../report-schema.js';

export type ChartSettings = Omit<
  BlockOf<'chart'>,
  'kind' | 'chart' | 'from' | 'sql' | 'where' | 'empty' | 'note' | 'each' | 'limit'
>;
export type Channel = NonNullable<ChartSettings['x']>;

/** The axis that lists categories, if one does. */
export function categoryAxis({ mark, x, y, x2 }: ChartSettings, data: Dataset): 'x' | 'y' | undefined {
  if (!x || !y) return undefined;
  if (mark === 'interval' || mark === 'box' || mark === 'heatmap' || isDiscrete(y, data)) return 'y';
  return isDiscrete(x, data) || (mark === 'bar' && x2 === undefined && x.type === undefined)
    ? 'x'
    : undefined;
}

export function isDiscrete(channel: Channel, data: Dataset): boolean {
  const type = channel.type ?? typeOf(columnOf(data, channel.field));
  return type === 'nominal' || type === 'ordinal';
}

/** A Vega-Lite channel with the column's type, label and format. What the author gave wins. */
export function encode(channel: Channel, data: Dataset, styles: ColumnStyles, defaults: object = {}): object {
  const column = columnOf(data, channel.field);
  const merged: Record<string, unknown> = {
    type: typeOf(column),
    title: labelOf(column.name, styles),
    ...defaults,
  };
  for (const [key, value] of Object.entries(channel)) {
    const isNested = (key === 'axis' || key === 'scale' || key === 'legend') && value !== null;
    merged[key] = isNested ? { ...(merged[key] as object), ...(value as object) } : value;
  }
  if (merged.type === 'temporal') merged.scale = { type: 'utc', ...(merged.scale as object) };
  return { ...merged, field: fieldOf(column.name) };
}

/** How an axis or legend prints this column. Vega picks the decimals that tell its ticks apart. */
export function tickFormat(channel: Channel, data: Dataset, styles: ColumnStyles): object {
  const column = columnOf(data, channel.field);
  if (!isNumericType(column.type) || isDiscrete(channel, data)) return {};
  const given = styles[column.name]?.format;
  const step = isInteger(column) ? { tickMinStep: 1 } : {};
  if (given === undefined) return { ...step, format: /(^|_)year$/.test(column.name) ? 'd' : ',~f' };
  return {
    ...step,
    format: Object.assign(formatSpecifier(given), { precision: undefined, trim: true, sign: '-' }).toString(),
  };
}

/** Vega reads `.` and `[` in a field as a path. */
export function fieldOf(name: string): string {
  return name.replace(/[.[\]\\'"]/g, '\\$&');
}

export function plainValue(value: Value | undefined, column: ResultColumn): string | number | null {
  if (value === null || value === undefined) return typeOf(column) === 'nominal' ? '(none)' : null;
  if (isNumericType(column.type)) return Number.isFinite(Number(value)) ? Number(value) : null;
  if (column.type.startsWith('timestamp')) return `${String(value).replace(' ', 'T')}Z`;
  const text = formatValue(value, column);
  // Vega keys plain objects by category, and a word like `constructor` is already in every one of them.
  return text in Object.prototype ? `${text}\u200b` : text;
}

function typeOf(column: ResultColumn): string {
  if (isNumericType(column.type)) return 'quantitative';
  return /^(date|timestamp)/.test(column.type) ? 'temporal' : 'nominal';
}
