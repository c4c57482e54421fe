import { concealEnv } from '../../env.js';
import { FarehouseError } from '../../errors.js';
import { describeMissingTable } from '../../project/graph.js';
import type { DeclaredNode } from '../../project/node.js';
import type { PreparedSql } from '../../project/prepare-sql.js';
import { describeAt } from '../../project/source-file.js';
import { quoteIdentifier } from '../../sql/quote.js';
import type { Reference } from '../../sql/references.js';
import { StatementError } from '../../sql/statement-error.js';
import { isSignificant, keywordOf, nameOf, type Token } from '../../sql/tokenize.js';
import type { NewSegment } from '../../warehouse/version.js';
import { counted } from '../../wording.js';
import type { BuildContext, Built } from '../build.js';
import { findUnstorableColumn, isAboutAColumn } from './unstorable-column.js';

/** The whole query, as one new segment. */
export async function buildModel(name: string, sql: PreparedSql, context: BuildContext): Promise<Built> {
  const segment = await createSegment(name, sql, context);
  return { tables: { [name]: { columns: await context.segments.describe(segment), segments: [segment] } } };
}

/** One segment for each segment of the input. Those that were made before are kept, and the rest are built. */
export async function buildIncrementally(
  name: string,
  sql: PreparedSql,
  input: Reference,
  context: BuildContext,
): Promise<Built> {
  const inputName = input.parts.join('.');
  const table = context.versionOf(inputName)?.tables[inputName];
  if (!table || table.segments.length === 0) return buildModel(name, sql, context);

  // The input's columns can change while its segments stay.
  const details = JSON.stringify(table.columns);
  const { previous, sameDefinition, force } = context;
  const earlier =
    sameDefinition && !force && previous?.details === details ? previous.tables[name] : undefined;
  const segments: NewSegment[] = [];
  let columns = earlier?.columns;
  let rows = 0;
  for (const part of table.segments) {
    const kept = earlier?.segments.find(({ origin }) => origin === part.id);
    if (kept) {
      segments.push(kept);
      continue;
    }
    const query = context.segments.select({ columns: table.columns, segments: [part] });
    const segment = await createSegment(name, sql, context, readInstead(sql, input, query));
    segments.push({ ...segment, origin: part.id });
    columns ??= await context.segments.describe(segment);
    rows += part.rows;
  }
  const message = earlier && `processed ${counted(rows, 'row')} of ${inputName}`;
  return { tables: { [name]: { columns: columns ?? [], segments } }, details, message };
}

async function createSegment(
  name: string,
  sql: PreparedSql,
  context: BuildContext,
  replace?: ReadonlyMap<Token, string>,
): Promise<NewSegment> {
  const { namespace, project } = context.warehouse;
  const rendered = sql.render(namespace, replace);
  try {
    return await context.segments.create(name, rendered.text);
  } catch (error) {
    const node = project.nodes.get(name);
    if (!node || !(error instanceof StatementError)) throw rendered.explain(error, 1);
    const problem = missingTable(node, error, context) ?? (await unstorableColumn(node, sql, error, context));
    if (problem === undefined) throw rendered.explain(error, 1);
    throw new FarehouseError(concealEnv(problem), { detail: error.detail && concealEnv(error.detail) });
  }
}

function missingTable(
  node: DeclaredNode,
  error: StatementError,
  { warehouse }: BuildContext,
): string | undefined {
  if (error.errorClass !== 'TABLE_OR_VIEW_NOT_FOUND') return undefined;
  const { project, namespace } = warehouse;
  const isNamed = (table: string): boolean =>
    error.message.includes(`\`${namespace.table(table).replace('.', '`.`')}\``);
  const missing = node.reads.find(({ table }) => isNamed(table) && !project.publishers.has(table));
  return missing && describeMissingTable(project, node, missing.table);
}

async function unstorableColumn(
  { file }: DeclaredNode,
  query: PreparedSql,
  error: StatementError,
  { sql, warehouse }: BuildContext,
): Promise<string | undefined> {
  if (!isAboutAColumn(error.message)) return undefined;
  // If the query cannot even be described, the first error is the one to report.
  const described = await sql
    .query(`describe query ${query.render(warehouse.namespace).text}`)
    .catch(() => undefined);
  const columns = described?.rows.map(([name, type]) => ({ name: String(name), type: String(type) })) ?? [];
  const found = findUnstorableColumn(columns, query.tokens);
  return found && describeAt(file, found.offset, found.message);
}

const AFTER_TABLE = new Set('where lateral order sort cluster distribute unpivot window select'.split(' '));

/** Puts a subquery in the place of a table, under the same name. */
function readInstead(sql: PreparedSql, input: Reference, query: string): Map<Token, string> {
  const tokens = sql.tokens.filter(isSignificant);
  const replace = new Map<Token, string>();
  for (const reference of sql.references) {
    const [database, table] = reference.tokens;
    if (!database || !table || reference.parts.slice(0, 2).join('.') !== input.parts.join('.')) continue;
    const at = tokens.indexOf(table);
    const start = tokens[at - 3]?.text === '.' ? at - 4 : at - 2;
    tokens.slice(start, at).forEach((token) => replace.set(token, ''));
    if (reference !== input) continue;
    const hasAlias = nameOf(tokens[at + 1]) !== undefined && !AFTER_TABLE.has(keywordOf(tokens[at + 1]));
    replace.set(table, `(${query}) ${hasAlias ? '' : quoteIdentifier(input.parts[1] ?? '')}`);
  }
  return replace;
}
