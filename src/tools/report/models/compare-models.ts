import type { Task } from '../../../nodes/ml/algorithms.js';
import { chartFigure, tableFigure } from '../blocks/figure.js';
import { datasetOf, type Row } from '../dataset.js';
import type { Markup } from '../markup.js';
import { linesOf, METRICS, type Metric } from './metrics.js';
import { figureOf, SPLITS, type Model, type ModelContext } from './model.js';
import { verdictTable } from './verdicts.js';

/** Each model's scores on the rows that it did not see, beside the naive predictor's. */
export async function compareModels(
  task: Task,
  models: readonly Model[],
  context: ModelContext,
): Promise<Markup[]> {
  const charts = Object.entries(METRICS[task]).flatMap(
    ([name, metric]) => metricChart(name, metric, models, context) ?? [],
  );
  const verdicts = Object.entries(METRICS[task])
    .slice(0, 1)
    .filter(([, { isShared }]) => !isShared)
    .map((metric) => verdictTable(metric, models, context));
  return [...verdicts, ...(await Promise.all(charts)), scoreTable(task, models, context)];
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
    const { value = null, naive_value = null, lower = null, upper = null } = scoreOf(name);
    return [
      { model: line, predictor: 'Model', score: value, lower, upper },
      { model: line, predictor: 'Naive predictor', score: naive_value, lower: null, upper: null },
    ];
  });
  // A metric can be undefined, such as an AUC on rows of one class.
  if (bars.every(({ score }) => score === null)) return undefined;
  const axis = name === 'rmse' ? `${label} of ${context.label}` : label;
  const figure = figureOf(
    `${label}, model against naive`,
    models,
    datasetOf(bars),
    {
      score: { label: axis, format },
      lower: { label: '95% from', format },
      upper: { label: '95% to', format },
    },
    context,
  );
  const color = { field: 'predictor', scale: { range: ['#0072b2', '#b4bdc7'] } };
  const interval = bars.some(({ lower }) => lower !== null) && { lower: 'lower', upper: 'upper' };
  return chartFigure(
    { ...figure, note: interval ? `${reading} A line is a 95% interval.` : reading },
    { mark: 'bar', x: { field: 'score' }, y: { field: 'model' }, color, ...interval },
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
