import { FarehouseError } from '../../errors.js';
import type { PeriodBounds } from '../../nodes/analysis.js';
import { KINDS } from '../../nodes/kinds.js';
import type { Node } from '../../nodes/node.js';
import { grainOf, PERIOD_EXAMPLES } from '../../periods.js';
import type { Project } from '../../project/project.js';
import { declaredVars } from '../../project/var-value.js';
import { createVariables } from '../../project/variables.js';
import { asText, fromText, jsonObject, type Json } from '../../sql/comparable.js';
import { parseDataType } from '../../sql/data-type.js';
import { quoteIdentifier } from '../../sql/quote.js';
import { suggest } from '../../suggest.js';
import { columnsOf } from '../../warehouse/describe-query.js';
import type { SparkSettings } from '../../warehouse/result-settings.js';
import type { Sql } from '../../warehouse/sql.js';
import type { Column } from '../../warehouse/version.js';
import type { Analyser } from '../check/analyser.js';
import { hasPartitions, periodsFor } from '../partitions/published-partitions.js';
import { tablesRead } from '../plan/fingerprint.js';
import { keysOf, rowsQuery } from './rows-query.js';
import type { UnitTest } from './test-file.js';

export type Row = Record<string, Json>;

export interface Differences {
  /** Expected, and not given by the model. */
  missing: Row[];
  unexpected: Row[];
}

/** The order in which doubles are added up changes their last digits. */
const SIGNIFICANT_DIGITS = 12;
const MOST_ROWS = 10_000;

/** Runs a model's query over a test's rows. The model must have been analysed. `session` has the session's settings. */
export async function runTest(
  test: UnitTest,
  analyser: Analyser,
  session: SparkSettings,
): Promise<Differences> {
  const node = withVars(test, analyser.warehouse.project);
  const given = givenRows(test, analyser);
  const context = analyser.contextFor(node, (table) => given.get(table));
  const query = await node.query?.(context, periodOf(test, { ...session, ...node.spark }));
  if (!query) throw test.refuse(`${node.name} has no query to test.`);
  try {
    const columns = comparedColumns(test, await columnsOf(query.text, context.sql));
    const expected = rowsQuery(test.expect, columns, test, ['expect']);
    return await compare({ actual: query.text, expected }, columns, context.sql);
  } catch (error) {
    throw query.explain(error);
  }
}

/** The node as its file reads with the test's variables. */
function withVars(test: UnitTest, project: Project<Node>): Node {
  const { node } = test;
  const used = Object.keys(node.vars);
  const unused = Object.keys(test.vars).find((name) => !used.includes(name));
  if (unused !== undefined)
    throw test.refuse(
      `${node.name} does not use the variable \`${unused}\`.${suggest(unused, used)}`,
      'vars',
      unused,
    );
  const own = declaredVars(test.vars, (...path) => test.spellingOf('vars', ...path));
  const variables = createVariables({ ...project.vars, ...own });
  const kind = KINDS.find(({ name }) => name === node.kind);
  return { ...node, ...kind?.define({ ...node, variables, dir: project.dir, databases: project.databases }) };
}

/** By table: a query for its rows. */
function givenRows(test: UnitTest, analyser: Analyser): Map<string, string> {
  const { node } = test;
  const ownPast = node.partitioning?.windows?.[node.name] ? [node.name] : [];
  const inputs = [...tablesRead(node, 'build'), ...ownPast];
  const queries = new Map<string, string>();
  for (const [key, rows] of Object.entries(test.given)) {
    const table = (key.includes('.') ? key : `${node.database}.${key}`).toLowerCase();
    if (!inputs.includes(table))
      throw test.refuse(`${node.name} does not read ${table}.${suggest(table, inputs)}`, 'given', key);
    if (queries.has(table)) throw test.refuse(`The rows of ${table} are given twice.`, 'given', key);
    queries.set(table, rowsQuery(rows, analyser.columnsOf(table), test, ['given', key]));
  }
  return queries;
}

function periodOf(test: UnitTest, settings: SparkSettings): PeriodBounds | undefined {
  const { node, partition } = test;
  if (!hasPartitions(node)) {
    if (partition === undefined) return undefined;
    throw test.refuse(`${node.name} is not partitioned. Remove \`partition\`.`, 'partition');
  }
  const { every } = node.partitioning;
  if (partition === undefined || grainOf(partition) !== every)
    throw test.refuse(
      `Give the ${every} to build, as in \`partition: ${PERIOD_EXAMPLES[every]}\`.`,
      'partition',
    );
  const periods = periodsFor(node, { settings });
  const period = periods.within(partition).first;
  return { start: periods.sqlStart(period), end: periods.sqlStart(period + 1) };
}

/** Those that an expected row names. With none, all of them, so that an unexpected row is shown whole. */
function comparedColumns(test: UnitTest, columns: readonly Column[]): readonly Column[] {
  const named = new Set(
    test.expect.flatMap((row, at) => [...keysOf(row, columns, test, ['expect', at]).keys()]),
  );
  return named.size === 0 ? columns : columns.filter(({ name }) => named.has(name.toLowerCase()));
}

/** Both sides pass through Spark, so that `5`, `5.0` and `'5.00'` are one decimal. */
async function compare(
  queries: { actual: string; expected: string },
  columns: readonly Column[],
  sql: Sql,
): Promise<Differences> {
  const fields = columns.map(({ name, type }) => ({ name, type: parseDataType(type) }));
  const json = jsonObject(fields.map(({ name, type }) => [name, asText(quoteIdentifier(name), type)]));
  const rowsOf = async (query: string): Promise<Row[]> => {
    const { rows } = await sql.query(`select ${json} from (${query}\n) t limit ${MOST_ROWS + 1}`);
    if (rows.length > MOST_ROWS) throw new FarehouseError(`A test compares at most ${MOST_ROWS} rows.`);
    return rows.map(
      ([text]) =>
        fromText(JSON.parse(String(text)) as Json, { kind: 'struct', fields }, SIGNIFICANT_DIGITS) as Row,
    );
  };
  const actual = await rowsOf(queries.actual);
  const expected = await rowsOf(queries.expected);
  return { missing: without(expected, actual), unexpected: without(actual, expected) };
}

/** A row that stands twice must be matched twice. */
function without(rows: readonly Row[], others: readonly Row[]): Row[] {
  const left = new Map<string, number>();
  for (const key of others.map((row) => JSON.stringify(row))) left.set(key, (left.get(key) ?? 0) + 1);
  return rows.filter((row) => {
    const key = JSON.stringify(row);
    const count = left.get(key) ?? 0;
    left.set(key, count - 1);
    return count <= 0;
  });
}
