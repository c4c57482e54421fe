import { FarehouseError } from '../../errors.js';
import type { YamlPath } from '../../project/parse-yaml.js';
import { quoteString, quoteTable } from '../../sql/quote.js';
import { renameDatabases } from '../../sql/rename-databases.js';
import { plainMessage, StatementError } from '../../sql/statement-error.js';
import { suggest } from '../../suggest.js';
import { isUnstored } from '../../warehouse/facades.js';
import { rowsOf, type Column } from '../../warehouse/version.js';
import type { BuildContext } from '../build.js';
import type { Input } from './jobs/task.js';
import type { MlFile } from './ml-node.js';
import { namedColumns, type TrainSpec } from './train-spec.js';

export type InputContext = Pick<BuildContext, 'warehouse' | 'sql' | 'segments' | 'versionOf'>;

/** The table that a node reads. */
export interface InputTable extends Omit<Input, 'paths'> {
  /** Where its Parquet files are. A view, or a table that no node makes, is first copied to `scratch`. */
  locate: (scratch: string) => Promise<Input>;
}

export async function openInput(file: MlFile, context: InputContext): Promise<InputTable> {
  const { warehouse, sql, segments } = context;
  const { table } = file.spec;
  const version = context.versionOf(table)?.tables[table];
  if (version && !isUnstored(version)) {
    const paths = version.segments.map(({ id }) => warehouse.uri(segments.path(id)));
    const input = { columns: version.columns, rows: rowsOf(version) };
    return { ...input, locate: () => Promise.resolve({ ...input, paths }) };
  }

  const from = renameDatabases(`from ${quoteTable(table)}`, warehouse.namespace);
  const ask = (query: string) =>
    sql.query(query).catch((error: unknown) => {
      if (!(error instanceof StatementError) || error.transient) throw error;
      const hint = suggest(table, warehouse.project.publishers.keys());
      throw new FarehouseError(file.describeAt(['table'], plainMessage(error) + hint), {
        detail: error.detail,
      });
    });
  const described = await ask(`describe query select * ${from}`);
  const columns = described.rows.map(([name, type]) => ({ name: String(name), type: String(type) }));
  const rows = Number((await ask(`select count(*) ${from}`)).rows[0]?.[0]);
  return {
    columns,
    rows,
    async locate(scratch) {
      const path = warehouse.uri(scratch);
      await ask(`insert overwrite directory ${quoteString(path)} using parquet select * ${from}`);
      return { columns, rows, paths: [path] };
    },
  };
}

/** Finds a misspelled column before a JVM is started for it. */
export function checkColumns(file: MlFile<TrainSpec>, columns: readonly Column[]): void {
  requireNewNames(file, columns);
  const own = columns.map(({ name }) => name.toLowerCase());
  requireColumns(file, namedColumns(file.spec), [...own, ...Object.keys(file.spec.derive)]);
}

export function requireNewNames(file: MlFile<TrainSpec>, columns: readonly Column[]): void {
  const { table, derive } = file.spec;
  const clash = Object.keys(derive).find((derived) =>
    columns.some(({ name }) => name.toLowerCase() === derived),
  );
  if (clash !== undefined)
    throw new FarehouseError(
      file.describeAt(['derive', clash], `${table} already has a column \`${clash}\`.`),
    );
}

type Wanted = readonly { name: string; path: YamlPath }[];

export function requireColumns(file: MlFile, wanted: Wanted, present: readonly string[]): void {
  const [missing] = describeMissingColumns(file, wanted, present);
  if (missing !== undefined) throw new FarehouseError(missing);
}

/** A message for each name, at the first place that wants it. */
export function describeMissingColumns(file: MlFile, wanted: Wanted, present: readonly string[]): string[] {
  const firsts = wanted.filter(({ name }, at) => wanted.findIndex((other) => other.name === name) === at);
  return firsts
    .filter(({ name }) => !present.includes(name))
    .map(({ name, path }) => {
      const hint = /[(+*/]/.test(name) ? ' An expression goes under `derive`.' : suggest(name, present);
      return file.describeAt(path, `${file.spec.table} has no column \`${name}\`.${hint}`);
    });
}
