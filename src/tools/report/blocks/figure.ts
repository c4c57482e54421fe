import { counted, formatCount } from '../../../wording.js';
import type { ChartSettings } from '../charts/channels.js';
import { chartSpec } from '../charts/chart-spec.js';
import { fitCategories } from '../charts/fit-categories.js';
import { renderSvg } from '../charts/render-svg.js';
import { CHART_WIDTHS } from '../charts/theme.js';
import { firstRows, type Dataset } from '../dataset.js';
import { markup, type Content, type Markup } from '../markup.js';
import type { ColumnStyles } from '../report-schema.js';
import { renderTable } from './table.js';

export interface Figure {
  title: string;
  note?: Content;
  /** The caveats of the tables that it shows. */
  badges?: Content;
  data: Dataset;
  styles: ColumnStyles;
  limit?: number;
}

export type FigureSize = keyof typeof CHART_WIDTHS;

/** A table of more columns than this takes the page's whole width. */
const NARROW_COLUMNS = 4;

export function tableFigure(figure: Figure): Markup {
  const width = figure.data.columns.length > NARROW_COLUMNS ? 'wide' : 'half';
  return frame(figure, renderTable(figure.data, figure.styles, figure.limit), width);
}

/** `withRows: false` leaves out the table behind the chart, for points that mean little one by one. */
export async function chartFigure(
  figure: Figure,
  chart: ChartSettings,
  { withRows = true, size = 'half' }: { withRows?: boolean; size?: FigureSize } = {},
): Promise<Markup> {
  const { data, styles, title, limit = Infinity } = figure;
  const drawn = fitCategories(chart, firstRows(data, limit));
  const svg = await renderSvg(chartSpec(chart, drawn, styles, CHART_WIDTHS[size]));
  const total = data.isCut ? '' : ` of ${formatCount(data.rows.length)}`;
  const body = markup`<div class="chart" role="group" aria-label="${title}">${svg}</div>
    ${drawn.isCut && markup`<p class="cut">Drawn from the first ${counted(drawn.rows.length, 'row')}${total}.</p>`}
    ${withRows && markup`<details class="rows"><summary>Table</summary>${renderTable(data, styles)}</details>`}`;
  return frame(figure, body, size);
}

export function frame(
  { title, note, badges }: Pick<Figure, 'title' | 'note' | 'badges'>,
  body: Content,
  className: string,
): Markup {
  return markup`<figure class="${className}"><figcaption><h4>${title}</h4>${badges}
    ${note !== undefined && markup`<p class="note">${note}</p>`}</figcaption>${body}</figure>`;
}
