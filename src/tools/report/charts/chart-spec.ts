import { FarehouseError } from '../../../errors.js';
import { isNumericType } from '../../../sql/numeric-type.js';
import { columnOf, type Dataset, type Row } from '../dataset.js';
import { formatValue, labelOf } from '../format-value.js';
import type { ColumnStyles } from '../report-schema.js';
import {
  categoryAxis,
  encode,
  plainValue,
  tickFormat,
  type Channel,
  type ChartSettings,
} from './channels.js';
import { markLayers, type Plot } from './mark-layers.js';
import { textWidth } from './text-width.js';
import { INK } from './theme.js';

const HEIGHT = 220;
/** Past this many marks, a description of each would cost more bytes than it is worth. */
const MAX_DESCRIBED = 150;

/** A plot before its axes are encoded. */
type Layout = Omit<Plot, 'x' | 'y'>;

/** The Vega-Lite specification of a chart block, with its rows. */
export function chartSpec(chart: ChartSettings, data: Dataset, styles: ColumnStyles, width: number): object {
  const values = data.rows.map((row) =>
    Object.fromEntries(data.columns.map((column) => [column.name, plainValue(row[column.name], column)])),
  );
  const size = { width, height: HEIGHT, autosize: { type: 'fit-x', contains: 'padding' } };
  const { x, y } = chart;
  if (chart.spec || !x || !y) {
    const isComposed = Object.keys(chart.spec ?? {}).some((key) => /^(.?concat|facet|repeat)$/.test(key));
    return { ...(isComposed ? {} : size), data: { values }, ...chart.spec };
  }

  const category = categoryAxis(chart, data);
  const valueAxis = category === 'y' || chart.x2 !== undefined ? 'x' : 'y';
  const measure = (chart.mark === 'heatmap' && chart.color) || (category === 'y' ? x : y);
  requireNumbers(chart, measure, data);
  const layout = { chart, data, styles, category, measure };
  const plot: Plot = { ...layout, x: position(layout, 'x', x), y: position(layout, 'y', y) };
  const labelled = values.map((row, index) => ({ ...row, ...textsOf(data.rows[index], layout) }));
  return {
    ...size,
    height: category === 'y' ? heightForCategories(layout, y) : HEIGHT,
    data: { values: labelled },
    layer: [...describedLayers(plot), ...ruleLayers(plot, valueAxis)],
  };
}

function requireNumbers(chart: ChartSettings, measure: Channel, data: Dataset): void {
  for (const name of [measure.field, chart.x2, chart.lower, chart.upper, chart.q1, chart.q3]) {
    if (name === undefined) continue;
    const { type } = columnOf(data, name);
    if (!isNumericType(type))
      throw new FarehouseError(`A ${chart.mark} chart needs numbers in \`${name}\`, which is ${type}.`);
  }
}

/** A mark's label, and its description for screen readers. */
function textsOf(
  row: Row | undefined,
  { data, styles, measure }: Layout,
): { _label: string; _about: string } {
  const text = (name: string): string => formatValue(row?.[name], columnOf(data, name), styles[name]?.format);
  return {
    _label: text(measure.field),
    _about: data.columns.map(({ name }) => `${labelOf(name, styles)}: ${text(name)}`).join('; '),
  };
}

/** Vega makes room for what sticks out before it narrows the plot, so a level bar's label is kept within the plot. */
function roomForLabels(layout: Layout): object {
  if (layout.chart.mark !== 'bar' || layout.category !== 'y') return {};
  const widths = layout.data.rows.map((row) => textWidth(textsOf(row, layout)._label, 12));
  return { rangeMax: { expr: `max(width / 2, width - ${Math.ceil(Math.max(0, ...widths)) + 4})` } };
}

function position(layout: Layout, axis: 'x' | 'y', channel: Channel): object {
  const { chart, data, styles, category, measure } = layout;
  if (axis !== category && chart.mark !== 'heatmap') {
    const zero = chart.mark === 'box' || (chart.mark === 'bar' && channel === measure);
    const scale = { zero, ...roomForLabels(layout) };
    return encode(channel, data, styles, {
      scale,
      axis: { ...tickFormat(channel, data, styles), grid: channel === measure || chart.mark === 'point' },
    });
  }
  const labels = distinct(channel, data).map(String);
  const isCrowded = axis === 'x' && labels.some((label) => textWidth(label, 12) > 350 / labels.length);
  const { type } = columnOf(data, channel.field);
  const needsTitle = isNumericType(type) || type === 'boolean';
  return encode(channel, data, styles, {
    type: 'ordinal',
    sort: null,
    axis: { labelAngle: isCrowded ? -45 : 0, domain: false },
    ...(needsTitle ? {} : { title: null }),
  });
}

function heightForCategories({ chart, data }: Layout, y: Channel): number {
  const categories = distinct(y, data).length;
  const isGrouped = chart.mark === 'bar' && categories < data.rows.length;
  const series = isGrouped && chart.color ? distinct(chart.color, data).length : 1;
  return categories * Math.max(categories > 6 ? 22 : 30, 18 * series);
}

function distinct({ field }: Channel, data: Dataset): unknown[] {
  const column = columnOf(data, field);
  return [...new Set(data.rows.map((row) => plainValue(row[field], column)))];
}

/** Screen readers are told of the main layer's marks alone. */
function describedLayers(plot: Plot): object[] {
  const [main, ...extras] = markLayers(plot);
  const silent = (layer: typeof main): object => ({ ...layer, mark: { ...layer.mark, aria: false } });
  const described = { ...main, encoding: { ...main.encoding, description: { field: '_about' } } };
  return [plot.data.rows.length <= MAX_DESCRIBED ? described : silent(main), ...extras.map(silent)];
}

function ruleLayers({ chart, data }: Plot, axis: 'x' | 'y'): object[] {
  return (chart.rules ?? []).flatMap((rule) => {
    const at = typeof rule === 'number' ? rule : plainValue(data.rows[0]?.[rule], columnOf(data, rule));
    if (at === null) return [];
    const mark = { type: 'rule', color: INK, strokeDash: [4, 3], aria: false };
    return { data: { values: [{}] }, mark, encoding: { [axis]: { datum: at, type: 'quantitative' } } };
  });
}
