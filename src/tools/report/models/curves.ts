import { chartFigure } from '../blocks/figure.js';
import { INK } from '../charts/theme.js';
import type { Dataset } from '../dataset.js';
import type { Markup } from '../markup.js';
import { figureOf, SPLITS, type Model, type ModelContext } from './model.js';

const CURVES = {
  roc: {
    title: 'ROC curve',
    x: 'False positive rate',
    y: 'True positive rate',
    note: 'The dashed line is guessing.',
  },
  pr: {
    title: 'Precision and recall',
    x: 'Recall: share of cases found',
    y: 'Precision: share of alarms that are right',
    note: 'The dashed line is the base rate. Low precisions are stretched.',
  },
  calibration: {
    title: 'Calibration',
    x: 'Predicted probability',
    y: 'Observed share',
    note: 'On the dashed line, probabilities are true.',
  },
};

/** For a rare outcome, one lucky alarm would otherwise flatten the rest of the curve. */
const STRETCHED = {
  scale: { type: 'sqrt' },
  axis: { format: '~%', values: [0, 0.02, 0.05, 0.1, 0.2, 0.5, 1] },
};

/** The classifiers' curves on common axes, for each split that was held out. */
export function renderCurves(
  models: readonly Model[],
  points: Dataset,
  context: ModelContext,
): Promise<Markup[]> {
  const charts = ['test', 'later'].flatMap((split) =>
    Object.entries(CURVES).flatMap(([curve, { title, note, ...axes }]) => {
      const rows = points.rows.filter((row) => row.split === split && row.curve === curve);
      if (rows.length === 0) return [];
      const top =
        curve === 'calibration' ? Math.max(...rows.flatMap(({ x, y }) => [Number(x), Number(y)])) : 1;
      // At full recall, precision is the base rate.
      const base = Math.min(...rows.filter(({ x }) => x === 1).map(({ y }) => Number(y)));
      const guide = [0, top].map((x) => ({ x, y: curve === 'pr' ? base : x }));
      const axis = (field: 'x' | 'y'): object => ({
        field,
        type: 'quantitative',
        title: axes[field],
        axis: { format: '~%' },
        ...(curve === 'pr' && field === 'y' && STRETCHED),
      });
      const color = {
        field: 'model',
        title: null,
        scale: { domain: models.map(({ name }) => name) },
        legend: { columns: 2 },
      };
      const spec = {
        encoding: { x: axis('x'), y: axis('y') },
        layer: [
          {
            data: { values: guide },
            mark: { type: 'line', color: INK, strokeWidth: 1, strokeDash: [4, 3], aria: false },
          },
          {
            mark: {
              type: 'line',
              strokeWidth: 1.6,
              point: curve === 'calibration' && { size: 18, aria: false },
              aria: false,
            },
            encoding: { color, order: { field: 'point' } },
          },
        ],
      };
      const figure = figureOf(`${title}, ${SPLITS[split]}`, models, { ...points, rows }, {}, context);
      return chartFigure({ ...figure, note }, { mark: 'line', spec }, { withRows: false, size: 'third' });
    }),
  );
  return Promise.all(charts);
}
