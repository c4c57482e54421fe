import { describeWorkers } from '../../../nodes/ml/scaling.js';
import { chartFigure, tableFigure } from '../blocks/figure.js';
import { datasetOf } from '../dataset.js';
import { formatTime } from '../format-value.js';
import type { Markup } from '../markup.js';
import { METRICS } from './metrics.js';
import { figureOf, type Model, type ModelContext } from './model.js';

/** What `farehouse scale` measured, if it was run on this model. */
export async function renderScaling(model: Model, context: ModelContext): Promise<Markup[]> {
  const { scaling, details, version } = model;
  if (!scaling) return [];
  const metrics = Object.entries(METRICS[details.task]).slice(0, 1);
  const data = datasetOf(
    scaling.points.map((point) => ({
      workers: describeWorkers(point.workers, scaling.unit),
      share: point.percent / 100,
      training_rows: point.trainRows,
      training: point.trainSeconds,
      scored_rows: point.scoredRows,
      scoring: point.inferenceSeconds,
      ...Object.fromEntries(metrics.map(([name]) => [name, point.metrics[name] ?? null])),
    })),
  );
  const styles = {
    share: { label: 'Share of the rows', format: '~%' },
    training: { label: 'Training time (seconds)', format: ',.2f' },
    scoring: { label: 'Scoring time (seconds)', format: ',.2f' },
    ...Object.fromEntries(metrics),
  };
  const chart = (title: string, x: string, y: string): Promise<Markup> =>
    chartFigure(
      figureOf(title, [model], data, styles, context),
      { mark: 'line', x: { field: x }, y: { field: y, scale: { zero: true } }, color: { field: 'workers' } },
      { withRows: false },
    );
  const age = scaling.version === version?.id ? '' : ', on an earlier version of the model';
  const table = tableFigure({
    ...figureOf(`Scaling study of ${model.name}`, [model], data, styles, context),
    note: `Measured ${formatTime(scaling.measuredAt)}${age}. ${scaling.notes.join(' ')}`,
  });
  return [
    table,
    await chart('Time to train', 'training_rows', 'training'),
    await chart('Time to score', 'share', 'scoring'),
  ];
}
