import { records } from '../../clients/hive/session.js';
import { FarehouseError } from '../../errors.js';
import { describeAt, type SourceFile } from '../../project/source-file.js';
import { isNumericType } from '../../sql/numeric-type.js';
import { quoteIdentifier, quoteTable } from '../../sql/quote.js';
import { StatementError } from '../../sql/statement-error.js';
import { suggest } from '../../suggest.js';
import type { Column } from '../../warehouse/version.js';
import type { BuildContext } from '../build.js';
import type { Group } from './anova.js';

type Key = 'table' | 'factor' | 'response';

export interface AnovaSpec extends Record<Key, string> {
  file: SourceFile;
  offsetOf(key: Key): number;
}

/** The pairs grow with the square of the groups: this many make 19,900. */
const MAX_GROUPS = 200;

/** Each group's count, mean and variance, in the order of their names, and the rows that have no place in one. */
export async function readGroups(
  spec: AnovaSpec,
  context: BuildContext,
): Promise<{ groups: Group[]; leftOut: number }> {
  const table = quoteTable(context.warehouse.namespace.table(spec.table));
  await checkColumns(spec, table, context);
  const rows = records(await context.sql.query(groupsQuery(spec, table)));
  const groups = rows
    .filter(({ name }) => name !== null)
    .map((row) => ({
      name: String(row.name),
      count: Number(row.row_count),
      mean: Number(row.mean),
      variance: Number(row.variance),
    }));
  if (groups.length > MAX_GROUPS) {
    throw failAt(
      spec,
      'factor',
      `${spec.factor} has over ${MAX_GROUPS} values. Put them in bands in a model first.`,
    );
  }
  return { groups, leftOut: Number(rows.find(({ name }) => name === null)?.row_count ?? 0) };
}

/**
 * Values are measured from the smallest, so that a mean that dwarfs the variance costs no digits.
 * Adding 0.0 makes an integer a decimal, whose differences are exact and cannot wrap around.
 */
function groupsQuery({ factor, response }: AnovaSpec, table: string): string {
  const group = quoteIdentifier(factor);
  const value = quoteIdentifier(response);
  const isFinite = `abs(double(${value})) < double('infinity')`;
  return `with measured as (
  select
    if(${isFinite}, string(${group}), null) as name,
    double(${value} - (select min(${value}) + 0.0 from ${table} where ${isFinite})) as value
  from ${table}
)
select name, count(*) as row_count, avg(value) as mean, if(min(value) < max(value), var_samp(value), 0) as variance
from measured
group by name
order by name
limit ${MAX_GROUPS + 2}`;
}

/** Spark would turn text into NULLs without a word, so the response's type is checked first. */
async function checkColumns(spec: AnovaSpec, table: string, context: BuildContext): Promise<void> {
  const published = context.versionOf(spec.table)?.tables[spec.table];
  const { columns } =
    published ??
    (await context.sql.query(`select * from ${table} limit 0`).catch((error: unknown) => {
      const isMissing = error instanceof StatementError && error.message.includes('TABLE_OR_VIEW_NOT_FOUND');
      const hint = suggest(spec.table, context.warehouse.project.publishers.keys());
      throw isMissing ? failAt(spec, 'table', `There is no table ${spec.table}.${hint}`) : error;
    }));
  const [problem] = describeUnfitColumns(spec, columns);
  if (problem !== undefined) throw new FarehouseError(problem);
}

/** What is wrong with the factor and the response, in a table with these columns. */
export function describeUnfitColumns(spec: AnovaSpec, columns: readonly Column[]): string[] {
  const types = new Map(columns.map(({ name, type }) => [name.toLowerCase(), type]));
  return (['factor', 'response'] as const).flatMap((key) => {
    const name = spec[key];
    const type = types.get(name.toLowerCase());
    if (type === undefined)
      return failAt(spec, key, `${spec.table} has no column \`${name}\`.${suggest(name, types.keys())}`)
        .message;
    if (key === 'factor' || isNumericType(type)) return [];
    return failAt(spec, key, `The response must be a number, and \`${name}\` is ${type}. Cast it in a model.`)
      .message;
  });
}

function failAt(spec: AnovaSpec, key: Key, message: string): FarehouseError {
  return new FarehouseError(describeAt(spec.file, spec.offsetOf(key), message));
}
