import { isNumericType } from '../../../sql/numeric-type.js';
import { FarehouseError } from '../../../errors.js';
import { columnOf, type Dataset } from '../dataset.js';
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
  for (const name of [measure.field, chart.x2, chart.lower, chart.upper, chart.q1, chart.q3]) {
    if (name === undefined || isNumericType(columnOf(data, name).type)) continue;
    throw new FarehouseError(
      `A ${chart.mark} chart needs numbers in \`${name}\`, which is ${columnOf(data, name).type}.`,
    );
  }

  const text = (index: number, name: string): string =>
    formatValue(data.rows[index]?.[name], columnOf(data, name), styles[name]?.format);
  const isDescribed = values.length <= MAX_DESCRIBED;
  const rows = values.map((row, index) => ({
    ...row,
    _label: text(index, measure.field),
    _about: data.columns.map(({ name }) => `${labelOf(name, styles)}: ${text(index, name)}`).join('; '),
  }));
  const distinct = ({ field }: Channel): unknown[] => [...new Set(values.map((row) => row[field]))];

  const position = (axis: 'x' | 'y', channel: Channel): object => {
    if (axis !== category && chart.mark !== 'heatmap') {
      const scale = { zero: chart.mark === 'box' || (chart.mark === 'bar' && channel === measure) };
      return encode(channel, data, styles, {
        scale,
        axis: { ...tickFormat(channel, data, styles), grid: channel === measure || chart.mark === 'point' },
      });
    }
    const labels = distinct(channel).map(String);
    const isCrowded = axis === 'x' && labels.some((label) => textWidth(label, 12) > 350 / labels.length);
    const needsTitle =
      isNumericType(columnOf(data, channel.field).type) || columnOf(data, channel.field).type === 'boolean';
    return encode(channel, data, styles, {
      type: 'ordinal',
      sort: null,
      axis: { labelAngle: isCrowded ? -45 : 0, domain: false },
      ...(needsTitle ? {} : { title: null }),
    });
  };

  const plot: Plot = { chart, data, styles, category, measure, x: position('x', x), y: position('y', y) };
  const [main, ...extras] = markLayers(plot);
  const described = isDescribed
    ? { ...main, encoding: { ...main.encoding, description: { field: '_about' } } }
    : { ...main, mark: { ...main.mark, aria: false } };
  const series =
    chart.mark === 'bar' && chart.color && distinct(y).length < rows.length
      ? distinct(chart.color).length
      : 1;
  return {
    ...size,
    height:
      category === 'y'
        ? distinct(y).length * Math.max(distinct(y).length > 6 ? 22 : 30, 18 * series)
        : HEIGHT,
    data: { values: rows },
    layer: [
      described,
      ...extras.map((layer) => ({ ...layer, mark: { ...layer.mark, aria: false } })),
      ...ruleLayers(plot, valueAxis),
    ],
  };
}

function ruleLayers({ chart, data }: Plot, axis: 'x' | 'y'): object[] {
  return (chart.rules ?? []).flatMap((rule) => {
    const at = typeof rule === 'number' ? rule : plainValue(data.rows[0]?.[rule], columnOf(data, rule));
    if (at === null) return [];
    const mark = { type: 'rule', color: INK, strokeDash: [4, 3], aria: false };
    return { data: { values: [{}] }, mark, encoding: { [axis]: { datum: at, type: 'quantitative' } } };
  });
}
