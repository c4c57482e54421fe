import { quoteIdentifier, quoteTable } from '../../../sql/quote.js';
import { counted } from '../../../wording.js';
import { chartFigure } from '../blocks/figure.js';
import { roundStep } from '../charts/round-step.js';
import { INK } from '../charts/theme.js';
import { datasetOf, type Dataset } from '../dataset.js';
import type { FetchRows } from '../fetch-rows.js';
import type { Markup } from '../markup.js';
import { generatedQuery } from '../query.js';
import { capitalise, figureOf, type Model, type ModelContext } from './model.js';

const SAMPLE = 300;
/** On each side of zero. */
const BINS = 14;
const FIGURE = { withRows: false, size: 'third' } as const;

interface Bin {
  /** The residual, in widths of a bin. The two outermost bins hold all that lies beyond. */
  bin: number;
  rows: number;
}

/** Predicted against actual for a sample of the test rows, and the residuals of them all. */
export async function renderErrors(model: Model, rmse: number, context: ModelContext): Promise<Markup[]> {
  const width = roundStep(rmse / 4);
  const { sample, bins } = await readErrors(model, width, context.fetchRows);
  if (bins.length === 0) return [];
  return Promise.all([
    renderScatter(model, sample, rowsIn(bins), context),
    renderResiduals(model, bins, width, context),
  ]);
}

async function readErrors(
  model: Model,
  width: number,
  fetchRows: FetchRows,
): Promise<{ sample: Dataset; bins: Bin[] }> {
  const table = `${model.node.name}_predictions`;
  const sql = `with scored as (
      select double(${quoteIdentifier(model.details.label ?? '')}) as actual, prediction
      from ${quoteTable(table)} where split = 'test'
    )
    (select actual, prediction, null as bin, null as rows from scored order by rand(1) limit ${SAMPLE})
    union all
    select null, null, greatest(least(floor((actual - prediction) / ${width}), ${BINS}), -${BINS + 1}) as bin, count(*)
    from scored where actual - prediction is not null group by bin`;
  const found = await fetchRows(generatedQuery([table], sql));
  const points = found.rows.filter(({ actual, prediction }) => actual !== null && prediction !== null);
  const bins = found.rows
    .filter(({ bin }) => bin !== null)
    .map(({ bin, rows }) => ({ bin: Number(bin), rows: Number(rows) }));
  return { sample: { ...found, rows: points }, bins };
}

function renderScatter(model: Model, sample: Dataset, total: number, context: ModelContext): Promise<Markup> {
  const points = sample.rows;
  const values = points.flatMap(({ actual, prediction }) => [Number(actual), Number(prediction)]);
  const ends = [Math.min(...values), Math.max(...values)];
  const axis = (field: string, title: string): object => ({
    field,
    title,
    type: 'quantitative',
    scale: { zero: false },
  });
  const spec = {
    encoding: {
      x: axis('actual', `Actual ${context.label}`),
      y: axis('prediction', `Predicted ${context.label}`),
    },
    layer: [
      { mark: { type: 'circle', size: 16, opacity: 0.45, aria: false } },
      {
        data: { values: ends.map((at) => ({ actual: at, prediction: at })) },
        mark: { type: 'line', color: INK, strokeWidth: 1, strokeDash: [4, 3], aria: false },
      },
    ],
  };
  const scatter = {
    ...figureOf('Predicted against actual', [model], sample, {}, context),
    note: `${points.length < total ? `A sample of ${points.length} of the` : 'All'} ${counted(total, 'test row')}.`,
  };
  return chartFigure(scatter, { mark: 'point', spec }, FIGURE);
}

function renderResiduals(
  model: Model,
  bins: readonly Bin[],
  width: number,
  context: ModelContext,
): Promise<Markup> {
  const inside = bins.filter(({ bin }) => bin >= -BINS && bin < BINS).sort((a, b) => a.bin - b.bin);
  const beyond = rowsIn(bins) - rowsIn(inside);
  const bars = datasetOf(inside.map(({ bin, rows }) => ({ from: bin * width, to: (bin + 1) * width, rows })));
  const styles = {
    from: { label: capitalise(`actual less predicted ${context.label}`) },
    rows: { label: 'Test rows' },
  };
  const residuals = {
    ...figureOf('Residuals', [model], bars, styles, context),
    note: beyond > 0 ? `${counted(beyond, 'row')} beyond the edges.` : 'All the test rows.',
  };
  return chartFigure(
    residuals,
    { mark: 'bar', x: { field: 'from' }, x2: 'to', y: { field: 'rows' }, rules: [0] },
    FIGURE,
  );
}

function rowsIn(bins: readonly Bin[]): number {
  return bins.reduce((sum, { rows }) => sum + rows, 0);
}
