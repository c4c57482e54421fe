import { columnOf, type Dataset } from '../dataset.js';
import { categoryAxis, type ChartSettings } from './channels.js';

const MAX_CATEGORIES = 40;

/** Keeps the rows of as many categories as an axis can label. */
export function fitCategories(chart: ChartSettings, data: Dataset): Dataset {
  const axis = categoryAxis(chart, data);
  const channels = chart.mark === 'heatmap' ? [chart.x, chart.y] : [axis && chart[axis]];
  let { rows } = data;
  for (const channel of channels) {
    if (!channel) continue;
    const { name } = columnOf(data, channel.field);
    const kept = new Set([...new Set(rows.map((row) => row[name]))].slice(0, MAX_CATEGORIES));
    rows = rows.filter((row) => kept.has(row[name]));
  }
  return rows.length < data.rows.length ? { ...data, rows, isCut: true } : data;
}
