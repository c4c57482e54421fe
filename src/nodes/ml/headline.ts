import type { Metric } from './details.js';
import { formatMetric } from './gates.js';

const SHOWN = ['r2', 'auc_roc', 'silhouette'];

/** `r2: test 0.87 (0.862 to 0.879), later 0.86 (0.851 to 0.868)` */
export function headline(metrics: readonly Metric[]): string | undefined {
  const shown = metrics.filter(({ metric, value }) => SHOWN.includes(metric) && value !== null);
  const heldOut = shown.filter(({ split }) => split !== 'train');
  const parts = (heldOut.length > 0 ? heldOut : shown).map(describe);
  return shown[0] && `${shown[0].metric}: ${parts.join(', ')}`;
}

function describe({ split, value, lower = null, upper = null }: Metric): string {
  const interval =
    lower === null || upper === null ? '' : ` (${formatMetric(lower)} to ${formatMetric(upper)})`;
  return `${split} ${formatMetric(value ?? 0)}${interval}`;
}
