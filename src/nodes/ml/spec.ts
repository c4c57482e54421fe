import * as z from 'zod';
import { commonKeys, tableNameSchema } from '../../project/common-keys.js';
import type { YamlPath } from '../../project/parse-yaml.js';
import { ALGORITHMS } from './algorithms.js';

/** Any name that a table can have for a column, with or without backticks. The metastore allows none with a comma. */
const column = z
  .string()
  .regex(/^[^,]+$/, 'expected the name of one column')
  .transform((name) => (/^`.+`$/s.test(name) ? name.slice(1, -1).replaceAll('``', '`') : name).toLowerCase());
const columns = z.array(column).default([]);
const value = z.union([z.number(), z.string(), z.boolean()]);
const params = z.record(z.string(), value);
const split = z.enum(['train', 'test', 'later']);

const featuresSchema = z.strictObject({
  numeric: columns,
  indexed: columns,
  one_hot: columns,
  /** Each entry is a column, or a list of columns whose combinations are the levels. */
  target: z.array(z.union([column, z.array(column).min(1)]).transform((entry) => [entry].flat())).default([]),
});

const laterSchema = z.strictObject({
  column,
  /** Of the column's distinct values. */
  share: z.number().gt(0).lt(1).default(0.2),
  /** Holds out the last calendar year instead, when there are several. */
  whole_year: z.boolean().default(false),
  from: z
    .union([z.string().min(1), z.number()])
    .transform(String)
    .default('auto'),
  /** `false` keeps a search from also validating forward in time. A default here would change every fingerprint. */
  validate: z.boolean().optional(),
});

const settingsSchema = z.strictObject({
  params: params.default({}),
  grid: z.record(z.string(), z.array(value).min(1)).default({}),
  quick: params.default({}),
});

const gateSchema = z.strictObject({
  metric: z.string(),
  split: split.optional(),
  min: z.number().optional(),
  max: z.number().optional(),
  beats_naive: z.boolean().default(false),
  /** How much worse than the published model's it may be. */
  max_decline: z.number().nonnegative().optional(),
  severity: z.enum(['error', 'warn']).default('error'),
});

const sharedKeys = {
  ...commonKeys,
  table: tableNameSchema,
  where: z.string().min(1).optional(),
  gates: z.array(gateSchema).default([]),
};

export const trainSchema = z.strictObject({
  ...sharedKeys,
  algorithm: z.enum(ALGORITHMS),
  task: z.enum(['regression', 'classification', 'clustering']).optional(),
  label: column.optional(),
  key: columns,
  weight: column.optional(),
  derive: z.record(column, z.string().min(1)).default({}),
  features: featuresSchema,
  forbid: columns,
  /** How many rows' worth of trust a target encoding puts in its prior. */
  smoothing: z.number().positive().default(10),
  scale: z.boolean().default(false),
  calibrate: z.boolean().default(false),
  naive_by: columns,
  split: z
    .strictObject({
      by: z.array(column).optional(),
      test: z.number().min(0).lt(1).optional(),
      later: laterSchema.optional(),
    })
    .default({}),
  sample: z.number().gt(0).max(1).default(1),
  seed: z.int().default(42),
  ...settingsSchema.shape,
  /** For a file whose `algorithm` is a variable: settings that only one algorithm gets. */
  per_algorithm: z.partialRecord(z.enum(ALGORITHMS), settingsSchema).default({}),
  tuning: z.enum(['full', 'quick']).default('full'),
  tuning_rows: z.int().min(100).optional(),
  folds: z.int().min(2).max(20).default(3),
  metric: z.string().optional(),
  predict_training_rows: z.boolean().default(false),
});

export const applySchema = z.strictObject({
  ...sharedKeys,
  apply: tableNameSchema,
  key: z.array(column).optional(),
  /** Only the rows that the model's own rule puts in this split. */
  split: split.optional(),
});

export type TrainFile = z.infer<typeof trainSchema>;
export type ApplyFile = z.infer<typeof applySchema>;
export type Gate = z.infer<typeof gateSchema>;
export type Settings = z.infer<typeof settingsSchema>;
export type Params = z.infer<typeof params>;

/** Throws an error that points at this place in the node's file. */
export type Fail = (path: YamlPath, message: string) => never;
