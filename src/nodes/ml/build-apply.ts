import { FarehouseError } from '../../errors.js';
import type { BuildContext, Built } from '../build.js';
import { detailsOf } from './details.js';
import { headline } from './headline.js';
import { openInput, requireColumns } from './input.js';
import { trainingOf, type ApplySpec, type MlFile } from './ml-node.js';
import { predictionsTable, runNodeTask, scoredSchema } from './run-node-task.js';
import { writeSmallTables } from './small-tables.js';

/** Scores a table with the published model of another node. */
export async function buildApply(file: MlFile<ApplySpec>, context: BuildContext): Promise<Built> {
  const { name, spec } = file;
  const { warehouse, segments } = context;
  const trainer = warehouse.project.nodes.get(spec.apply);
  if (!trainer || !trainingOf(trainer))
    throw new FarehouseError(
      file.describeAt(['apply'], `${spec.apply} is not an ml node that trains a model.`),
    );

  const noData = async (reason: string): Promise<Built> => {
    const columns = (
      context.versionOf(name)?.tables[`${name}_predictions`] ?? version?.tables[`${spec.apply}_predictions`]
    )?.columns;
    const tables = await writeSmallTables(name, { metrics: [] }, context);
    return {
      tables: { ...tables, ...(columns && { [`${name}_predictions`]: { columns, segments: [] } }) },
      noData: reason,
    };
  };
  const version = context.versionOf(spec.apply);
  const trained = detailsOf(version);
  const model = version?.artifacts.model;
  if (!trained || model === undefined) return noData(`${spec.apply} has no model`);
  const input = await openInput(file, context);
  const wanted = [
    ...trained.needs.map((column) => ({ name: column, path: ['table'] })),
    ...(spec.key ?? []).map((column, index) => ({ name: column, path: ['key', index] })),
  ];
  requireColumns(
    file,
    wanted,
    input.columns.map((column) => column.name.toLowerCase()),
  );
  if (input.rows === 0) return noData(`${spec.table} has no rows`);

  const { where, split, key } = spec;
  const path = warehouse.uri(segments.path(model));
  return runNodeTask(file, context, {
    rows: input.rows,
    task: async (scratch) => ({
      action: 'apply',
      model: path,
      where,
      split,
      key,
      input: await input.locate(scratch),
    }),
    noData,
    async done(json, adopt) {
      const { metrics, predictions, seconds } = scoredSchema.parse(json);
      return {
        tables: {
          [`${name}_predictions`]: await predictionsTable(await adopt('predictions'), predictions, context),
          ...(await writeSmallTables(name, { metrics }, context)),
        },
        message: headline(metrics),
        details: { ...trained, applies: spec.apply, seconds, metrics },
      };
    },
  });
}
