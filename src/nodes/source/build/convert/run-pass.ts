import { quoteString } from '../../../../sql/quote.js';
import type { Sql } from '../../../../warehouse/sql.js';
import type { BuildContext } from '../../../build.js';
import type { NamedPart } from '../../landing/manifest.js';
import type { Source } from '../../spec/source-spec.js';
import { conversionQuery } from './conversion-query.js';
import type { Pass } from './plan.js';
import { groupParts } from './reading.js';

export interface PassResult {
  /** Partitioned by `_kind`, in `dir`. */
  table: string;
  dir: string;
  /** The number of rows, for each part that gave some. */
  rows: Map<string, number>;
  /** The number of the other lines. */
  left: { part: string; reason: string; count: number }[];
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
  return writePass(`${source.name}_${pass.name}`, queries, parts, context);
}

export async function writePass(
  name: string,
  queries: readonly string[],
  parts: readonly NamedPart[],
  { warehouse, segments, sql }: BuildContext,
): Promise<PassResult> {
  const id = segments.allocate(name);
  const table = segments.name({ id, table: id });
  const dir = segments.path(id);
  await sql.execute(
    `create table ${table} using parquet partitioned by (_kind) location ${quoteString(warehouse.uri(dir))} as\n${queries.join('\nunion all\n')}`,
  );
  return { table, dir, ...(await countLines(table, parts, sql)) };
}

export async function dropPass(
  { table, dir }: PassResult,
  { warehouse, sql, signal }: BuildContext,
): Promise<void> {
  await sql.execute(`drop table if exists ${table}`);
  await warehouse.hdfs.remove(dir, { signal });
}

async function countLines(
  table: string,
  parts: readonly NamedPart[],
  sql: Sql,
): Promise<Pick<PassResult, 'rows' | 'left'>> {
  // These two columns are a few runs of equal values, and a single task needs no shuffle.
  const tasks = Math.ceil(parts.reduce((sum, { lines }) => sum + lines, 0) / LINES_PER_COUNT);
  const counts = await sql.query(
    `select _part, _reason, count(*) from (select /*+ coalesce(${tasks}) */ _part, _reason from ${table}) group by all`,
  );
  const rows = new Map<string, number>();
  const left: PassResult['left'] = [];
  for (const [part, reason, count] of counts.rows) {
    if (reason === null) rows.set(String(part), Number(count));
    else left.push({ part: String(part), reason: String(reason), count: Number(count) });
  }
  return { rows, left };
}
