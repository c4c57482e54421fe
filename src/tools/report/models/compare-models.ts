import type { Task } from '../../../nodes/ml/algorithms.js';
import type { Metric as Score } from '../../../nodes/ml/details.js';
import { chartFigure, tableFigure } from '../blocks/figure.js';
import { datasetOf, type Row } from '../dataset.js';
import type { Markup } from '../markup.js';
import { figureOf, SPLITS, type Model, type ModelContext } from './model.js';

interface Metric {
  label: string;
  format: string;
  /** How to read it. A metric that has this gets a chart. */
  reading?: string;
  /** It describes the rows, so no predictor has its own. */
  isShared?: boolean;
}

export const METRICS: Readonly<Record<Task, Readonly<Record<string, Metric>>>> = {
  regression: {
    rmse: { label: 'RMSE', format: ',.4r', reading: 'The typical error. Lower is better.' },
    mae: { label: 'MAE', format: ',.4r' },
    r2: {
      label: 'R²',
      format: '.3f',
      reading: 'The share of the variation that is explained. Higher is better.',
    },
  },
  classification: {
    auc_roc: { label: 'ROC AUC', format: '.3f', reading: 'Higher is better. Guessing scores 0.5.' },
    auc_pr: { label: 'PR AUC', format: '.3f', reading: 'Higher is better. Guessing scores the base rate.' },
    accuracy: { label: 'Accuracy', format: '.2%' },
    base_rate: { label: 'Base rate', format: '.2%', isShared: true },
  },
  clustering: { silhouette: { label: 'Silhouette', format: '.3f', isShared: true } },
};

/** One model's scores on one split. */
interface Line {
  model: Model;
  split: string;
  scoreOf: (metric: string) => Partial<Score>;
}

/** Each model's scores on the rows that it did not see, beside the naive predictor's. */
export async function compareModels(
  task: Task,
  models: readonly Model[],
  context: ModelContext,
): Promise<Markup[]> {
  const charts = Object.entries(METRICS[task]).flatMap(
    ([name, metric]) => metricChart(name, metric, models, context) ?? [],
  );
  return [scoreTable(task, models, context), ...(await Promise.all(charts))];
}

function linesOf(model: Model): Line[] {
  const own = model.details.metrics;
  const splits = ['test', 'later'].filter((split) => own.some((row) => row.split === split));
  return (splits.length > 0 ? splits : ['train']).map((split) => {
    const scoreOf = (metric: string): Partial<Score> =>
      own.find((row) => row.split === split && row.metric === metric) ?? {};
    return { model, split, scoreOf };
  });
}

function scoreTable(task: Task, models: readonly Model[], context: ModelContext): Markup {
  const metrics = Object.entries(METRICS[task]);
  const rows = models.flatMap(linesOf).map(({ model, split, scoreOf }): Row => {
    const figures = metrics.flatMap(([name, { isShared }]) => [
      [name, scoreOf(name).value ?? null],
      ...(isShared ? [] : [[`naive_${name}`, scoreOf(name).naive_value ?? null]]),
    ]);
    return {
      model: model.name,
      ...(models.some(({ node }) => node.tags.length > 0) && { tags: model.node.tags.join(', ') }),
      scored_on: SPLITS[split] ?? split,
      rows: scoreOf(metrics[0]?.[0] ?? '').row_count ?? null,
      ...(Object.fromEntries(figures) as Row),
    };
  });
  const styles = Object.fromEntries(
    metrics.flatMap(([name, { label, format }]) => [
      [name, { label, format }],
      [`naive_${name}`, { label: `Naive ${label.replace('Accuracy', 'accuracy')}`, format }],
    ]),
  );
  return tableFigure({
    ...figureOf('Scores', models, datasetOf(rows), styles, context),
    note:
      task === 'clustering'
        ? 'A silhouette near 1 means distinct clusters; near 0, no real ones.'
        : naiveNote(models),
  });
}

function metricChart(
  name: string,
  { label, format, reading }: Metric,
  models: readonly Model[],
  context: ModelContext,
): Promise<Markup> | undefined {
  if (reading === undefined) return undefined;
  const bars = models.flatMap(linesOf).flatMap(({ model, split, scoreOf }) => {
    const line = split === 'test' ? model.name : `${model.name}, ${split}`;
    return [
      { model: line, predictor: 'Model', score: scoreOf(name).value ?? null },
      { model: line, predictor: 'Naive predictor', score: scoreOf(name).naive_value ?? null },
    ];
  });
  // A metric can be undefined, such as an AUC on rows of one class.
  if (bars.every(({ score }) => score === null)) return undefined;
  const axis = name === 'rmse' ? `${label} of ${context.label}` : label;
  const figure = figureOf(
    `${label}, model against naive`,
    models,
    datasetOf(bars),
    { score: { label: axis, format } },
    context,
  );
  const color = { field: 'predictor', scale: { range: ['#0072b2', '#b4bdc7'] } };
  return chartFigure(
    { ...figure, note: reading },
    { mark: 'bar', x: { field: 'score' }, y: { field: 'model' }, color },
    { withRows: false },
  );
}

function naiveNote(models: readonly Model[]): string {
  const named = models.filter(({ details }) => details.naive !== undefined);
  const kinds = [...new Set(named.map(({ details }) => details.naive))];
  const words = kinds.map((kind) => {
    const users = named.filter(({ details }) => details.naive === kind).map(({ name }) => name);
    return kinds.length > 1 ? `${kind} for ${users.join(', ')}` : kind;
  });
  return words.length > 0 ? `The naive predictor is ${words.join('; ')}.` : '';
}
