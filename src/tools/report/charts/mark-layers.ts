import type { Dataset } from '../dataset.js';
import type { ColumnStyles } from '../report-schema.js';
import { encode, fieldOf, isDiscrete, tickFormat, type Channel, type ChartSettings } from './channels.js';
import { BLUE, INK } from './theme.js';

export interface Plot {
  chart: ChartSettings;
  data: Dataset;
  styles: ColumnStyles;
  category: 'x' | 'y' | undefined;
  /** The channel of the figure that the chart is about. */
  measure: Channel;
  x: object;
  y: object;
}

export interface Layer {
  mark: object;
  encoding: object;
}

/** The first layer has one mark for each row. */
type Layers = [Layer, ...Layer[]];

const label = { field: '_label' };

export function markLayers(plot: Plot): Layers {
  return { bar, line, point, interval, box, heatmap }[plot.chart.mark](plot);
}

function bar(plot: Plot): Layers {
  const { chart, data, category, measure, x, y } = plot;
  if (chart.x2 !== undefined) {
    const encoding = { x, x2: { field: fieldOf(chart.x2) }, y, y2: { datum: 0 }, ...legends(plot) };
    return [{ mark: { type: 'rect', stroke: 'white', strokeWidth: 0.5 }, encoding }];
  }
  const names = new Set(data.rows.map((row) => row[(category && chart[category]?.field) ?? '']));
  const isGrouped = category && chart.color && names.size < data.rows.length;
  const offset = isGrouped
    ? { [`${category}Offset`]: { field: fieldOf(chart.color?.field ?? ''), sort: null } }
    : {};
  const bars = { mark: { type: 'bar' }, encoding: { x, y, ...offset, ...legends(plot) } };
  const isStacked = !isGrouped && names.size < data.rows.length;
  if (isStacked || (category !== 'y' && data.rows.length > 8)) return [bars];
  // A label stands past the bar's end, or past zero when the bar points the other way.
  const end = { ...(category === 'y' ? x : y), field: '_end' };
  const hasInterval = category === 'y' && chart.lower !== undefined && chart.upper !== undefined;
  const ends = [measure.field, ...(hasInterval ? [chart.upper] : [])].map(
    (name) => `datum[${JSON.stringify(name)}]`,
  );
  const whiskers = {
    mark: { type: 'rule', color: INK, strokeWidth: 1.5 },
    encoding: { ...span(plot, chart.lower, chart.upper), ...offset },
  };
  const text = {
    transform: [{ calculate: `max(0, ${ends.join(', ')})`, as: '_end' }],
    mark: { type: 'text', ...(category === 'y' ? { align: 'left', dx: 4 } : { baseline: 'bottom', dy: -3 }) },
    encoding: { x, y, [category === 'y' ? 'x' : 'y']: end, ...offset, text: label },
  };
  return hasInterval ? [bars, whiskers, text] : [bars, text];
}

function line(plot: Plot): Layers {
  const encoding = { x: plot.x, y: plot.y, ...legends(plot) };
  const path = { mark: { type: 'line' }, encoding };
  return plot.data.rows.length > 60
    ? [path]
    : [{ mark: { type: 'circle', opacity: 1, size: 36 }, encoding }, path];
}

function point(plot: Plot): Layers {
  const opacity = plot.data.rows.length > 100 ? 0.45 : 0.8;
  return [
    { mark: { type: 'circle', opacity, size: 40 }, encoding: { x: plot.x, y: plot.y, ...legends(plot) } },
  ];
}

function interval(plot: Plot): Layers {
  const { chart, x, y } = plot;
  return [
    { mark: { type: 'circle', opacity: 1, size: 60 }, encoding: { x, y, ...legends(plot) } },
    {
      mark: { type: 'rule', strokeWidth: 2, color: BLUE },
      encoding: { ...span(plot, chart.lower, chart.upper), ...legends(plot) },
    },
    {
      mark: { type: 'text', align: 'right', x: { expr: 'width + 58' } },
      encoding: { y, text: label },
    },
  ];
}

function box(plot: Plot): Layers {
  const { chart, x, y } = plot;
  return [
    {
      mark: { type: 'bar', size: 14, color: '#b9d9ec', stroke: BLUE },
      encoding: span(plot, chart.q1, chart.q3),
    },
    { mark: { type: 'rule' }, encoding: span(plot, chart.lower, chart.q1) },
    { mark: { type: 'rule' }, encoding: span(plot, chart.q3, chart.upper) },
    { mark: { type: 'tick', size: 14, thickness: 2, color: INK, opacity: 1 }, encoding: { x, y } },
  ];
}

function heatmap({ data, styles, measure, x, y, chart }: Plot): Layers {
  const values = data.rows.map((row) => Number(row[measure.field])).filter(Number.isFinite);
  const top = Math.max(0, ...values.map(Math.abs));
  const isSigned = values.some((value) => value < 0);
  const scale = isSigned ? { scheme: 'blueorange', domain: [-top, top] } : { scheme: 'blues' };
  const color = encode(measure, data, styles, { scale, legend: tickFormat(measure, data, styles) });
  const cells = { mark: { type: 'rect', stroke: 'white' }, encoding: { x, y, color } };
  if (new Set(data.rows.map((row) => row[chart.x?.field ?? ''])).size > 10) return [cells];
  const isDark = `luminance(scale('color', datum[${JSON.stringify(measure.field)}])) < 0.24`;
  const ink = { condition: { test: isDark, value: 'white' }, value: INK };
  return [cells, { mark: { type: 'text', fontSize: 11 }, encoding: { x, y, text: label, color: ink } }];
}

function span({ x, y }: Plot, from = '', to = ''): object {
  return { y, x: { ...x, field: fieldOf(from) }, x2: { field: fieldOf(to) } };
}

function legends({ chart: { color, size }, data, styles }: Plot): object {
  const legend = (channel: Channel): object => ({ legend: tickFormat(channel, data, styles) });
  const named = color && isDiscrete(color, data) ? { sort: null, title: null } : {};
  return {
    ...(color && { color: encode(color, data, styles, { ...legend(color), ...named }) }),
    ...(size && { size: encode(size, data, styles, legend(size)) }),
  };
}
