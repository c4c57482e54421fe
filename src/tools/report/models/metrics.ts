import type { Task } from '../../../nodes/ml/algorithms.js';
import type { Metric as Score } from '../../../nodes/ml/details.js';
import type { Model } from './model.js';

export interface Metric {
  label: string;
  format: string;
  /** How to read it. A metric that has this gets a chart. */
  reading?: string;
  /** It describes the rows, so no predictor has its own. */
  isShared?: boolean;
}

/** Models are ranked by their task's first metric. */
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
export interface Line {
  model: Model;
  split: string;
  scoreOf: (metric: string) => Partial<Score>;
}

/** Its held-out splits, or its training rows if it has none. */
export function linesOf(model: Model): Line[] {
  const own = model.details.metrics;
  const splits = ['test', 'later'].filter((split) => own.some((row) => row.split === split));
  return (splits.length > 0 ? splits : ['train']).map((split) => {
    const scoreOf = (metric: string): Partial<Score> =>
      own.find((row) => row.split === split && row.metric === metric) ?? {};
    return { model, split, scoreOf };
  });
}
