import * as z from 'zod';
import type { Column } from '../../warehouse/version.js';
import type { BuildContext, Built } from '../build.js';
import type { MlDetails } from './details.js';
import { headline } from './headline.js';
import { checkColumns, openInput } from './input.js';
import type { MlFile } from './ml-node.js';
import { predictionsTable, runNodeTask, scoredSchema } from './run-node-task.js';
import { writeSmallTables } from './small-tables.js';
import { featureColumns, featureSources, type TrainSpec } from './train-spec.js';

/** The driver asks the same of the training split. Asked of the table, it saves starting a JVM. */
const MIN_ROWS = 20;

const rows = z.array(z.looseObject({})).default([]);
const trainedSchema = scoredSchema.extend({
  trials: z.array(
    z.looseObject({
      params: z.record(z.string(), z.union([z.number(), z.string(), z.boolean()])),
      is_best: z.boolean(),
    }),
  ),
  trained_rows: z.int().optional(),
  importances: rows,
  curves: rows,
  clusters: rows,
  notes: z.array(z.string()),
  /** What applying the model needs besides its pipeline. */
  learned: z.looseObject({}),
});

type Trained = z.infer<typeof trainedSchema>;

export async function buildTraining(file: MlFile<TrainSpec>, context: BuildContext): Promise<Built> {
  const { name, spec } = file;
  const { warehouse, segments, signal } = context;
  const input = await openInput(file, context);
  checkColumns(file, input.columns);

  const smallTables = (result?: Trained, modelPath?: string): Promise<Built['tables']> => {
    const { metrics = [], importances = [], curves = [], clusters = [] } = result ?? {};
    const trials = (result?.trials ?? []).map((trial, index) => ({
      ...trial,
      trial: index + 1,
      params: JSON.stringify(trial.params),
      metric: spec.metric,
      model_path: trial.is_best ? modelPath : null,
    }));
    const own = { regression: {}, classification: { curves }, clustering: { clusters } }[spec.task];
    return writeSmallTables(name, { metrics, trials, importances, ...own }, context);
  };
  const noData = async (reason: string): Promise<Built> => {
    const predictions = { columns: predictionColumns(spec, input.columns), segments: [] };
    return { tables: { ...(await smallTables()), [`${name}_predictions`]: predictions }, noData: reason };
  };
  if (input.rows < MIN_ROWS)
    return noData(`training needs ${MIN_ROWS} rows, and ${spec.table} has ${input.rows}`);

  return runNodeTask(file, context, {
    rows: input.rows,
    task: async (scratch) => ({ action: 'train', spec, input: await input.locate(scratch) }),
    noData,
    async done(json, adopt) {
      const result = trainedSchema.parse(json);
      const details = describe(spec, result, input.columns);
      const [model, predictions] = await Promise.all([adopt('model'), adopt('predictions')]);
      const { params, metrics } = details;
      const card = { format: 1, node: name, run: context.run, inputs: context.inputs, spec, params, metrics };
      const text = JSON.stringify({ ...card, learned: result.learned }, null, 2);
      await warehouse.hdfs.write(`${segments.path(model)}/model.json`, text, { signal });
      return {
        tables: {
          ...(await smallTables(result, warehouse.uri(`${segments.path(model)}/pipeline`))),
          [`${name}_predictions`]: await predictionsTable(predictions, result.predictions, context),
        },
        artifacts: { model },
        message: headline(metrics),
        notes: result.notes,
        details,
      };
    },
  });
}

function describe(spec: TrainSpec, result: Trained, columns: readonly Column[]): MlDetails {
  const { task, algorithm, label, tuning, naive_by: groups } = spec;
  const guess = task === 'classification' ? `share of ${label}` : `mean ${label}`;
  const used = featureSources(spec);
  return {
    task,
    algorithm,
    label,
    tuning,
    params: result.trials.find((trial) => trial.is_best)?.params ?? {},
    importances: algorithm === 'linear' || algorithm === 'logistic' ? 'coefficients' : 'shares',
    naive:
      label &&
      `the training rows' ${guess}${groups.length > 0 ? ` for the same ${groups.join(' and ')}` : ''}`,
    seconds: result.seconds,
    trainedRows: result.trained_rows,
    metrics: result.metrics,
    needs: columns.map(({ name }) => name.toLowerCase()).filter((name) => used.includes(name)),
  };
}

/** Without a batch. Only Spark knows the types of derived columns, so those that `columns` lacks are left out. */
export function predictionColumns(spec: TrainSpec, columns: readonly Column[]): Column[] {
  const pick = (names: readonly (string | undefined)[]): Column[] =>
    [...new Set(names)].flatMap((name) => columns.filter((column) => column.name.toLowerCase() === name));
  const rest = [...featureColumns(spec), spec.label].filter((name) => !spec.key.includes(name ?? ''));
  const prediction = { name: 'prediction', type: spec.task === 'clustering' ? 'int' : 'double' };
  return [...pick(spec.key), { name: 'split', type: 'string' }, ...pick(rest), prediction];
}
