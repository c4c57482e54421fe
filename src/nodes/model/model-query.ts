import { concealEnv } from '../../env.js';
import { FarehouseError } from '../../errors.js';
import { describeMissingTable } from '../../project/graph.js';
import type { PreparedSql, RenderedSql } from '../../project/prepare-sql.js';
import { describeAt, type SourceFile } from '../../project/source-file.js';
import { quoteIdentifier } from '../../sql/quote.js';
import { StatementError } from '../../sql/statement-error.js';
import { isSignificant, keywordOf, nameOf, type Token } from '../../sql/tokenize.js';
import type { Column } from '../../warehouse/version.js';
import type { BuildContext } from '../build.js';
import type { DeclaredType } from './declared-columns.js';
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
  const columns = await columnsOf(query.text, context).catch(async (error: unknown) => {
    throw await explainFailure(model, query, error, context);
  });
  const typed = columns.map(
    (column) => model.types.find(({ name }) => name.toLowerCase() === column.name.toLowerCase()) ?? column,
  );
  const unstorable = findUnstorableColumn(typed, model.sql.tokens);
  if (unstorable) throw new FarehouseError(describeAt(model.file, unstorable.offset, unstorable.message));
  return columns;
}

export async function columnsOf(query: string, { sql }: Pick<Analysis, 'sql'>): Promise<Column[]> {
  const { rows } = await sql.query(`describe query\n${query}`);
  return rows.map(([name, type]) => ({ name: String(name), type: String(type) }));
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
  const found = findUnstorableColumn(await columnsOf(query.text, context).catch(() => []), sql.tokens);
  return found && describeAt(file, found.offset, found.message);
}

const AFTER_TABLE = new Set(
  [
    'where group having order sort cluster distribute limit window lateral pivot unpivot select union intersect except minus',
    'on using join inner left right full cross natural semi anti',
  ]
    .join(' ')
    .split(' '),
);

/** Puts a subquery in the place of a table, under the same name. */
export function readInstead(sql: PreparedSql, name: string, query: string): Map<Token, string> {
  const tokens = sql.tokens.filter(isSignificant);
  const replace = new Map<Token, string>();
  for (const {
    role,
    parts,
    tokens: [database, table],
  } of sql.references) {
    if (!database || !table || parts.slice(0, 2).join('.') !== name) continue;
    const at = tokens.indexOf(table);
    const start = tokens[at - 3]?.text === '.' ? at - 4 : at - 2;
    tokens.slice(start, at).forEach((token) => replace.set(token, ''));
    if (role !== 'table') continue;
    const hasAlias = nameOf(tokens[at + 1]) !== undefined && !AFTER_TABLE.has(keywordOf(tokens[at + 1]));
    replace.set(table, `(${query}) ${hasAlias ? '' : quoteIdentifier(name.slice(name.indexOf('.') + 1))}`);
  }
  return replace;
}
