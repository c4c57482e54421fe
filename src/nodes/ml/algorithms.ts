import * as z from 'zod';

export const ALGORITHMS = ['linear', 'logistic', 'tree', 'forest', 'gbt', 'kmeans'] as const;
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

/** The settings of each algorithm, under MLlib's names. */
export const PARAMS: Readonly<Record<Algorithm, Readonly<Record<string, z.ZodType>>>> = {
  linear,
  logistic: linear,
  tree,
  forest: { ...ensemble, numTrees: count },
  gbt: { ...ensemble, maxIter: count, stepSize: share },
  kmeans: { k: z.int().min(2), maxIter: count, tol: z.number().positive(), initSteps: count },
};

/** What each algorithm can do. The first is its default. */
export const TASKS: Readonly<Record<Algorithm, readonly [Task, ...Task[]]>> = {
  linear: ['regression'],
  logistic: ['classification'],
  tree: ['regression', 'classification'],
  forest: ['regression', 'classification'],
  gbt: ['regression', 'classification'],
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
