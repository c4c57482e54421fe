import * as z from 'zod';

export const ALGORITHMS = ['linear', 'logistic', 'tree', 'forest', 'gbt', 'xgboost', 'kmeans'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];
export type Task = 'regression' | 'classification' | 'clustering';

const count = z.int().positive();
const share = z.number().gt(0).max(1);

const linear = {
  regParam: z.number().nonnegative(),
  elasticNetParam: z.number().min(0).max(1),
  maxIter: count,
  tol: z.number().positive(),
  fitIntercept: z.boolean(),
};
const tree = {
  maxDepth: z.int().min(0).max(30),
  maxBins: z.int().min(2),
  minInstancesPerNode: count,
  minWeightFractionPerNode: z.number().min(0).lt(0.5),
  minInfoGain: z.number().nonnegative(),
};
const ensemble = {
  ...tree,
  subsamplingRate: share,
  featureSubsetStrategy: z.union([z.enum(['auto', 'all', 'onethird', 'sqrt', 'log2']), share]),
};

const xgboost = {
  n_estimators: count,
  early_stopping_rounds: count,
  learning_rate: share,
  max_depth: z.int().min(1).max(30),
  max_bin: z.int().min(2),
  min_child_weight: z.number().nonnegative(),
  gamma: z.number().nonnegative(),
  reg_alpha: z.number().nonnegative(),
  reg_lambda: z.number().nonnegative(),
  subsample: share,
  colsample_bytree: share,
  colsample_bynode: share,
};

/** Settings of `gbt` that mean the same to XGBoost, so that one file can serve both. */
const XGBOOST_NAMES = new Map([
  ['maxIter', 'n_estimators'],
  ['stepSize', 'learning_rate'],
  ['maxDepth', 'max_depth'],
  ['maxBins', 'max_bin'],
  ['subsamplingRate', 'subsample'],
]);

export function settingName(algorithm: Algorithm, written: string): string {
  return algorithm === 'xgboost' ? (XGBOOST_NAMES.get(written) ?? written) : written;
}

/** The settings of each algorithm, under its own library's names. */
export const PARAMS: Readonly<Record<Algorithm, Readonly<Record<string, z.ZodType>>>> = {
  linear,
  logistic: linear,
  tree,
  forest: { ...ensemble, numTrees: count },
  gbt: { ...ensemble, maxIter: count, stepSize: share },
  xgboost,
  kmeans: { k: z.int().min(2), maxIter: count, tol: z.number().positive(), initSteps: count },
};

/** What each algorithm can do. The first is its default. */
export const TASKS: Readonly<Record<Algorithm, readonly [Task, ...Task[]]>> = {
  linear: ['regression'],
  logistic: ['classification'],
  tree: ['regression', 'classification'],
  forest: ['regression', 'classification'],
  gbt: ['regression', 'classification'],
  xgboost: ['regression', 'classification'],
  kmeans: ['clustering'],
};

/** What each task is scored by. The first chooses among settings, unless the spec names another. */
export const METRICS: Readonly<Record<Task, readonly [string, ...string[]]>> = {
  regression: ['rmse', 'mae', 'r2'],
  classification: ['auc_roc', 'auc_pr', 'accuracy', 'log_loss', 'brier'],
  clustering: ['silhouette'],
};

export function lowerIsBetter(metric: string): boolean {
  return ['rmse', 'mae', 'log_loss', 'brier'].includes(metric);
}
