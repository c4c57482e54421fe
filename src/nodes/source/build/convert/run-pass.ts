import { quoteString } from '../../../../sql/quote.js';
import type { Sql } from '../../../../warehouse/sql.js';
import type { BuildContext } from '../../../build.js';
import type { NamedPart } from '../../landing/manifest.js';
import type { Source } from '../../spec/source-spec.js';
import { conversionQuery } from './conversion-query.js';
import { KIND } from './line-faults.js';
import type { Pass } from './plan.js';
import { groupParts } from './reading.js';

export interface PassResult {
  table: string;
  dir: string;
  /** Where its rows are: `dir`, or a directory in it. */
  rowDir: string;
  /** The number of rows, for each part that gave some. */
  rows: Map<string, number>;
  /** The number of the other lines. */
  left: { part: string; reason: string; count: number }[];
}

/** How a pass's table holds what its queries give. */
const SHAPES = {
  rowsAndOthers: {
    partitioning: 'partitioned by (_kind)',
    rowFolder: `/_kind=${KIND.row}`,
    reason: '_reason',
  },
  rowsAlone: { partitioning: '', rowFolder: '', reason: 'string(null) as _reason' },
};

export interface PassQueries {
  name: string;
  shape: keyof typeof SHAPES;
  queries: readonly string[];
}

const LINES_PER_COUNT = 1 << 20;

/** Writes what a pass makes of the parts' lines to a table, and counts it. Undefined when there are no parts. */
export async function runPass(
  source: Source,
  parts: readonly NamedPart[],
  pass: Pass,
  context: BuildContext,
): Promise<PassResult | undefined> {
  if (parts.length === 0) return undefined;
  const queries = groupParts(parts, source).map((group) => conversionQuery(source, group, pass));
  return writePass({ name: `${source.name}_${pass.name}`, shape: 'rowsAndOthers', queries }, parts, context);
}

export async function writePass(
  { name, shape, queries }: PassQueries,
  parts: readonly NamedPart[],
  { warehouse, segments, sql }: BuildContext,
): Promise<PassResult> {
  const { partitioning, rowFolder, reason } = SHAPES[shape];
  const id = segments.allocate(name);
  const table = segments.name({ id, table: id });
  const dir = segments.path(id);
  await sql.execute(
    `create table ${table} using parquet ${partitioning} location ${quoteString(warehouse.uri(dir))} as\n${queries.join('\nunion all\n')}`,
  );
  return {
    table,
    dir,
    rowDir: dir + rowFolder,
    ...(await countLines(`_part, ${reason} from ${table}`, parts, sql)),
  };
}

export async function dropPass(
  { table, dir }: PassResult,
  { warehouse, sql, signal }: BuildContext,
): Promise<void> {
  await sql.execute(`drop table if exists ${table}`);
  await warehouse.hdfs.remove(dir, { signal });
}

/** `selected` gives each line's `_part` and `_reason`. */
async function countLines(
  selected: string,
  parts: readonly NamedPart[],
  sql: Sql,
): Promise<Pick<PassResult, 'rows' | 'left'>> {
  // These two columns are a few runs of equal values, and a single task needs no shuffle.
  const tasks = Math.ceil(parts.reduce((sum, { lines }) => sum + lines, 0) / LINES_PER_COUNT);
  const counts = await sql.query(
    `select _part, _reason, count(*) from (select /*+ coalesce(${tasks}) */ ${selected}) group by all`,
  );
  const rows = new Map<string, number>();
  const left: PassResult['left'] = [];
  for (const [part, reason, count] of counts.rows) {
    if (reason === null) rows.set(String(part), Number(count));
    else left.push({ part: String(part), reason: String(reason), count: Number(count) });
  }
  return { rows, left };
}
