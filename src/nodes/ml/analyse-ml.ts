import { FarehouseError } from '../../errors.js';
import type { Column } from '../../warehouse/version.js';
import { checkExpressions, typeOfExpression } from '../analyse-expression.js';
import type { AnalysisContext, TableColumns } from '../analysis.js';
import { predictionColumns } from './build-training.js';
import { describeMissingColumns, requireNewNames } from './input.js';
import { trainingOf, type ApplySpec, type MlFile } from './ml-node.js';
import { smallTableColumns } from './small-tables.js';
import { featureSources, namedColumns, type TrainSpec } from './train-spec.js';

/** Checks the columns and expressions that an `ml` file names, with no batch. `tables` are those that it publishes. */
export async function analyseMl(
  file: MlFile,
  tables: readonly string[],
  context: AnalysisContext,
): Promise<TableColumns> {
  const { name, spec } = file;
  const predictions =
    'apply' in spec
      ? await analyseApply({ ...file, spec }, context)
      : await analyseTraining({ ...file, spec }, context);
  return Object.fromEntries(
    tables.map((table) => [table, smallTableColumns(table.slice(name.length + 1)) ?? predictions]),
  );
}

async function analyseTraining(file: MlFile<TrainSpec>, context: AnalysisContext): Promise<Column[]> {
  const { spec } = file;
  const input = context.columnsOf(spec.table);
  requireNewNames(file, input);
  const row = await withDerived(file, input, context);
  await checkWhere(file, row, context);
  const missing = describeMissingColumns(file, namedColumns(spec), namesOf(row));
  if (missing.length > 0) throw new FarehouseError(missing.join('\n'));
  return predictionColumns(spec, row);
}

async function analyseApply(file: MlFile<ApplySpec>, context: AnalysisContext): Promise<Column[]> {
  const { spec } = file;
  const node = context.warehouse.project.nodes.get(spec.apply);
  const trainer = node && trainingOf(node);
  if (!trainer)
    throw new FarehouseError(
      file.describeAt(['apply'], `${spec.apply} is not an ml node that trains a model.`),
    );

  const input = context.columnsOf(spec.table);
  const trainedOn = context.columnsOf(trainer.spec.table);
  const needs = namesOf(trainedOn).filter((name) => featureSources(trainer.spec).includes(name));
  const wanted = [
    ...needs.map((name) => ({ name, path: ['table'] })),
    ...(spec.key ?? []).map((name, index) => ({ name, path: ['key', index] })),
  ];
  const missing = describeMissingColumns(file, wanted, namesOf(input));
  if (missing.length > 0) throw new FarehouseError(missing.join('\n'));

  const derived = (await withDerived(trainer, trainedOn, context)).slice(trainedOn.length);
  const row = [...input, ...derived.filter(({ name }) => !namesOf(input).includes(name))];
  await checkWhere(file, row, context);
  return predictionColumns({ ...trainer.spec, key: spec.key ?? trainer.spec.key }, row);
}

/** A derived column sees the table's columns and those derived above it. */
async function withDerived(
  file: MlFile<TrainSpec>,
  input: readonly Column[],
  context: AnalysisContext,
): Promise<Column[]> {
  const row = [...input];
  for (const [name, sql] of Object.entries(file.spec.derive)) {
    const locate = (message: string): string => file.describeAt(['derive', name], message);
    row.push({ name, type: await typeOfExpression({ sql: `(${sql}\n)`, locate }, row, context) });
  }
  return row;
}

async function checkWhere(file: MlFile, row: readonly Column[], context: AnalysisContext): Promise<void> {
  const { where } = file.spec;
  const locate = (message: string): string => file.describeAt(['where'], message);
  if (where !== undefined) await checkExpressions([{ sql: `not (${where}\n)`, locate }], row, context);
}

function namesOf(columns: readonly Column[]): string[] {
  return columns.map(({ name }) => name.toLowerCase());
}
