import { concealEnv } from '../../env.js';
import { FarehouseError } from '../../errors.js';
import { describeMissingTable } from '../../project/graph.js';
import type { PreparedSql, RenderedSql } from '../../project/prepare-sql.js';
import { describeAt, type SourceFile } from '../../project/source-file.js';
import { standInTexts } from '../../sql/stand-ins.js';
import { StatementError } from '../../sql/statement-error.js';
import type { Token } from '../../sql/tokenize.js';
import { columnsOf } from '../../warehouse/describe-query.js';
import type { Column } from '../../warehouse/version.js';
import type { BuildContext } from '../build.js';
import { withDeclaredTypes, type DeclaredType } from './declared-columns.js';
import { findUnstorableColumn, isAboutAColumn } from './unstorable-column.js';

export interface Model {
  name: string;
  file: SourceFile;
  sql: PreparedSql;
  types: readonly DeclaredType[];
}

type Analysis = Pick<BuildContext, 'sql' | 'warehouse'>;

/** The columns that a query gives. It throws, at the user's line, if Spark refuses it or no table could hold them. */
export async function describeQuery(model: Model, query: RenderedSql, context: Analysis): Promise<Column[]> {
  const columns = await columnsOf(query.text, context.sql).catch(async (error: unknown) => {
    throw await explainFailure(model, query, error, context);
  });
  const typed = columns.map(
    (column) => model.types.find(({ name }) => name.toLowerCase() === column.name.toLowerCase()) ?? column,
  );
  const unstorable = findUnstorableColumn(typed, model.sql.tokens);
  if (unstorable) throw new FarehouseError(describeAt(model.file, unstorable.offset, unstorable.message));
  return columns;
}

/** The query with each column in its declared type. Its first line is the query's own. */
export async function typedQuery(model: Model, query: RenderedSql, context: Analysis): Promise<string> {
  if (model.types.length === 0) return query.text;
  const columns = await describeQuery(model, query, context);
  return `select ${withDeclaredTypes(model, columns).join(', ')} from (${query.text}\n) t`;
}

/** The error of a statement whose second line the query began on, at the place in the model's file. */
export async function explainFailure(
  model: Model,
  query: RenderedSql,
  error: unknown,
  context: Analysis,
): Promise<unknown> {
  if (!(error instanceof StatementError)) return error;
  const problem =
    missingTable(model, error, context) ?? (await unstorableColumn(model, query, error, context));
  if (problem === undefined) return query.explain(error, 1);
  return new FarehouseError(concealEnv(problem), { detail: error.detail && concealEnv(error.detail) });
}

function missingTable({ name }: Model, error: StatementError, { warehouse }: Analysis): string | undefined {
  const { project, namespace } = warehouse;
  const node = project.nodes.get(name);
  if (!node || error.errorClass !== 'TABLE_OR_VIEW_NOT_FOUND') return undefined;
  const isNamed = (table: string): boolean =>
    error.message.includes(`\`${namespace.table(table).replace('.', '`.`')}\``);
  const missing = node.reads.find(({ table }) => isNamed(table) && !project.publishers.has(table));
  return missing && describeMissingTable(project, node, missing.table);
}

async function unstorableColumn(
  { file, sql }: Model,
  query: RenderedSql,
  error: StatementError,
  context: Analysis,
): Promise<string | undefined> {
  if (!isAboutAColumn(error.message)) return undefined;
  // If the query cannot even be described, the first error is the one to report.
  const found = findUnstorableColumn(
    await columnsOf(query.text, context.sql).catch(() => []),
    sql.tokens,
    error.message,
  );
  return found && describeAt(file, found.offset, found.message);
}

/** Puts a subquery in the place of a table, under the same name. */
export function readInstead(sql: PreparedSql, name: string, query: string): Map<Token, string> {
  return standInTexts(sql.tokens, sql.references, (table) => (table === name ? query : undefined));
}
