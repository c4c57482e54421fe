import type { Version } from '../../warehouse/version.js';
import type { Algorithm, Task } from './algorithms.js';
import type { Params } from './spec.js';

export interface Metric {
  split: string;
  metric: string;
  /** Null where it is undefined, such as an AUC on one class. */
  value: number | null;
  naive_value: number | null;
  row_count: number;
  /** The 95% interval of `value`. Null where it has none, and absent from versions that are older than intervals. */
  lower?: number | null;
  upper?: number | null;
}

/** What a version of an `ml` node records about itself. */
export interface MlDetails {
  task: Task;
  algorithm: Algorithm;
  label?: string;
  tuning: 'full' | 'quick';
  /** The setting that won. */
  params: Params;
  importances: 'coefficients' | 'shares';
  /** The naive predictor, in words. */
  naive?: string;
  /** The node whose stored model was applied. */
  applies?: string;
  seconds: number;
  /** How many rows the model learned from. Older versions lack it. */
  trainedRows?: number;
  metrics: Metric[];
  /** The columns that the model needs of a table. */
  needs: string[];
}

/** Undefined for a version with no data, and for another kind's. */
export function detailsOf(version: Pick<Version, 'details'> | undefined): MlDetails | undefined {
  const details = version?.details as Partial<MlDetails> | undefined;
  return details?.algorithm === undefined ? undefined : (details as MlDetails);
}

export function trainedRows(version: Pick<Version, 'details'>): number {
  const details = detailsOf(version);
  return details?.trainedRows ?? details?.metrics.find(({ split }) => split === 'train')?.row_count ?? 0;
}
