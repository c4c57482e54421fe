import { FarehouseError } from '../../errors.js';
import type { YamlPath } from '../../project/parse-yaml.js';
import { quoteString, quoteTable } from '../../sql/quote.js';
import { renameDatabases } from '../../sql/rename-databases.js';
import { plainMessage, StatementError } from '../../sql/statement-error.js';
import { suggest } from '../../suggest.js';
import { rowsOf, type Column } from '../../warehouse/version.js';
import type { BuildContext } from '../build.js';
import type { Input } from './jobs/task.js';
import type { MlFile } from './ml-node.js';
import { namedColumns, type TrainSpec } from './train-spec.js';

export type InputContext = Pick<BuildContext, 'warehouse' | 'sql' | 'segments' | 'versionOf'>;

/** The table that a node reads. */
export interface InputTable extends Omit<Input, 'paths'> {
  /** Where its Parquet files are. A table that no node makes is first copied to `scratch`. */
  locate: (scratch: string) => Promise<Input>;
}

export async function openInput(file: MlFile, context: InputContext): Promise<InputTable> {
  const { warehouse, sql, segments } = context;
  const { table } = file.spec;
  const version = context.versionOf(table)?.tables[table];
  if (version) {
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
  const { table, derive } = file.spec;
  const own = columns.map(({ name }) => name.toLowerCase());
  const clash = Object.keys(derive).find((name) => own.includes(name));
  if (clash !== undefined)
    throw new FarehouseError(
      file.describeAt(['derive', clash], `${table} already has a column \`${clash}\`.`),
    );
  requireColumns(file, namedColumns(file.spec), [...own, ...Object.keys(derive)]);
}

export function requireColumns(
  file: MlFile,
  wanted: readonly { name: string; path: YamlPath }[],
  present: readonly string[],
): void {
  const missing = wanted.find(({ name }) => !present.includes(name));
  if (!missing) return;
  const isExpression = /[(+*/]/.test(missing.name);
  const hint = isExpression ? ' An expression goes under `derive`.' : suggest(missing.name, present);
  const message = `${file.spec.table} has no column \`${missing.name}\`.${hint}`;
  throw new FarehouseError(file.describeAt(missing.path, message));
}
