import { FarehouseError } from '../../errors.js';
import { periodType, type PeriodStart } from '../../periods.js';
import type { Partitioning } from '../../project/partitioning.js';
import type { RenderedSql } from '../../project/prepare-sql.js';
import { describeAt } from '../../project/source-file.js';
import { combinable } from '../../sql/combine-periods.js';
import { quoteIdentifier, quoteString } from '../../sql/quote.js';
import { columnsOf } from '../../warehouse/describe-query.js';
import { PERIOD } from '../../warehouse/partitions/store.js';
import { emptyTable } from '../../warehouse/segments.js';
import type { Column } from '../../warehouse/version.js';
import type { AnalysisContext, PeriodBounds } from '../analysis.js';
import type { PeriodQueries } from '../build.js';
import { withDeclaredTypes } from './declared-columns.js';
import { describeQuery, readInstead } from './model-query.js';
import { SAMPLE_PERIOD, type PartitionedModel } from './partition-header.js';

/** Has Spark analyse the model's query once, and gives the query for any period. */
export async function openPeriods(
  model: PartitionedModel,
  partitioning: Partitioning,
  context: Pick<AnalysisContext, 'sql' | 'warehouse' | 'names'>,
  sample: PeriodStart,
): Promise<PeriodQueries> {
  const { by, every, windows } = partitioning;
  const periodColumn = { name: by, type: periodType(every) };
  const isPeriod = ({ name }: Column): boolean => name.toLowerCase() === by.toLowerCase();
  const readsItself = windows?.[model.name] !== undefined;
  const render = (period: PeriodBounds, earlier: () => string): RenderedSql => {
    const sql = model.prepare(period);
    return sql.render(context.names, readsItself ? readInstead(sql, model.name, earlier()) : undefined);
  };

  const samplePeriod = { start: sample, end: sample };
  const declared = [...model.types.filter((column) => !isPeriod(column)), periodColumn];
  const noRows = (): string => emptyTable(declared);
  const sampleQuery = render(samplePeriod, noRows);
  const given = await describeQuery(model, sampleQuery, context);
  const own = given.filter((column) => !isPeriod(column));
  if (readsItself) requireAllDeclared(model, partitioning, own);

  const list = withDeclaredTypes({ ...model, types: model.types.filter((column) => !isPeriod(column)) }, own);
  const publicColumns = (start: string): string =>
    [...list, `${given.some(isPeriod) ? requirePeriod(by, start) : start} as ${quoteIdentifier(by)}`].join(
      ', ',
    );
  const select: PeriodQueries['select'] = (period, earlier) =>
    `select ${publicColumns(period.start.literal)} from (${render(period, earlier).text}\n) t`;
  const selectMany = readsItself
    ? undefined
    : inOneScan((period) => render(period, noRows).text, publicColumns);
  const columns =
    model.types.length > 0
      ? await columnsOf(select(samplePeriod, noRows), context.sql)
      : [...own, periodColumn];
  // A statement that holds many periods has other lines than the file.
  return { columns, select, selectMany, explain: (error) => sampleQuery.explain(error, Infinity) };
}

/** `publicColumns` gives the select list for the SQL of a period's start. */
function inOneScan(
  queryFor: (period: PeriodBounds) => string,
  publicColumns: (start: string) => string,
): PeriodQueries['selectMany'] {
  const query = combinable(queryFor(SAMPLE_PERIOD), {
    start: SAMPLE_PERIOD.start.text,
    end: SAMPLE_PERIOD.end.text,
  });
  if (!query) return undefined;
  return (periods) => {
    const rows = query.combine(
      periods.map((period) => ({ value: period.number, query: queryFor(period) })),
      PERIOD,
    );
    const starts = periods.map(({ number, start }) => `when ${number} then ${start.literal}`);
    return `select ${publicColumns(`case ${PERIOD} ${starts.join(' ')} end`)}, ${PERIOD} from (${rows}\n) t`;
  };
}

/** The query has a column with the partition column's name, so each row must hold the period's own start. */
function requirePeriod(by: string, start: string): string {
  const column = quoteIdentifier(by);
  const message = `concat('The query for ', string(${start}), ${quoteString(` gives a row whose ${by} is `)}, nvl(string(${column}), 'NULL'), '.')`;
  return `case when ${column} <=> ${start} then ${start} else raise_error(${message}) end`;
}

function requireAllDeclared(
  { file, types }: PartitionedModel,
  { offsetOf }: Partitioning,
  columns: readonly Column[],
): void {
  const declared = new Set(types.map(({ name }) => name.toLowerCase()));
  const undeclared = columns.filter(({ name }) => !declared.has(name.toLowerCase()));
  if (undeclared.length === 0) return;
  const entries = undeclared.map(
    ({ name, type }) => `${name}: { type: ${/[,<]/.test(type) ? `'${type}'` : type} }`,
  );
  const message = `A model that reads itself declares the type of each column. Add ${entries.join(', ')}.`;
  throw new FarehouseError(describeAt(file, offsetOf('columns'), message));
}
