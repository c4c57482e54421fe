import pLimit from 'p-limit';
import { quoteIdentifier, quoteString } from '../../sql/quote.js';
import { UNREGISTERED_PARTITIONS } from '../../warehouse/partitions/stage.js';
import { defineColumn } from '../../warehouse/segments.js';
import type { Column } from '../../warehouse/version.js';
import type { BuildContext } from '../build.js';
import type { Export } from './export-spec.js';
import { linesOf, type Lines } from './lines.js';

export type WriteContext = Pick<BuildContext, 'warehouse' | 'sql' | 'segments' | 'signal'>;

/** Rows that are to be written as one or more groups of files. */
export interface Rows {
  query: string;
  /** Those that go into the files. */
  columns: readonly Column[];
  /** The SQL for the number of a row's group. Without it, all are in group 0. */
  groupBy?: string;
  /** By group: how many rows it has. */
  groups: ReadonlyMap<number, number>;
  asOneFile?: boolean;
}

export interface WrittenFile {
  path: string;
  length: number;
}

const PART = 'farehouse_part';
/** One task writes each text file, so a large group gets several. */
const ROWS_PER_FILE = 2_000_000;

/** Writes the rows among the segments, from where the sweep deletes whatever is left. Returns each group's files. */
export async function writeRows(
  { name, format }: Export,
  rows: Rows,
  context: WriteContext,
): Promise<Map<number, WrittenFile[]>> {
  const { warehouse, sql, segments, signal } = context;
  const id = segments.allocate(`${name}_export`);
  const isText = format !== 'parquet' && format !== 'orc';
  const list = rows.columns.map((column) => quoteIdentifier(column.name)).join(', ');
  if (!isText && rows.groupBy === undefined) {
    // This way a table without rows still gets a file, which holds its columns.
    const hint = rows.asOneFile ? '/*+ coalesce(1) */ ' : '';
    const dir = quoteString(`${segments.uri(id)}/${PART}=0_0`);
    await sql.execute(
      `insert overwrite directory ${dir} using ${format} select ${hint}${list} from (${rows.query})`,
    );
    return listFiles(segments.path(id), context);
  }

  const table = segments.name({ table: id });
  const stored = isText ? 'line string' : rows.columns.map(defineColumn).join(', ');
  await warehouse
    .sql({ signal, spark: UNREGISTERED_PARTITIONS })
    .execute(
      `create table ${table} (${stored}, ${PART} string) using ${isText ? 'text' : format} partitioned by (${PART}) location ${quoteString(segments.uri(id))}`,
    );
  const select = isText
    ? selectLines(rows, linesOf(format, rows.columns))
    : `select ${list}, concat(${rows.groupBy}, '_0') from (${rows.query})`;
  await sql.execute(`insert into ${table}\n${select}`);
  return listFiles(segments.path(id), context);
}

/** All the lines of one file meet in one task, where its header sorts first. A group without rows gets the header too. */
function selectLines({ query, groupBy = '0', groups, asOneFile }: Rows, { header, line }: Lines): string {
  const counts = [...groups].map(([group, rows]) => ({
    group,
    files: asOneFile ? 1 : Math.max(1, Math.ceil(rows / ROWS_PER_FILE)),
  }));
  const large = counts
    .filter(({ files }) => files > 1)
    .map(({ group, files }) => `when ${group} then pmod(xxhash64(line), ${files})`);
  const file = large.length > 0 ? `case number ${large.join(' ')} else 0 end` : '0';
  const lines = `select ${line} as line, ${groupBy} as number, monotonically_increasing_id() as place from (${query})`;
  const branches = [`select line, concat(number, '_', ${file}) as ${PART}, place from (${lines})`];
  if (header !== undefined) {
    const parts = counts.flatMap(({ group, files }) =>
      Array.from({ length: files }, (_, at) => `'${group}_${at}'`),
    );
    branches.push(
      `select ${quoteString(header)}, part, -1L from (select explode(array(${parts.join(', ')})) as part)`,
    );
  }
  return `select line, ${PART} from (${branches.join('\nunion all\n')}) distribute by ${PART} sort by ${PART}, place`;
}

async function listFiles(
  dir: string,
  { warehouse: { hdfs }, signal }: WriteContext,
): Promise<Map<number, WrittenFile[]>> {
  const parts = (await hdfs.list(dir, { signal })).filter(({ name }) => name.startsWith(`${PART}=`));
  const listed = await pLimit(8).map(parts, async ({ name }) => ({
    part: name,
    entries: await hdfs.list(`${dir}/${name}`, { signal }),
  }));
  const files = new Map<number, WrittenFile[]>();
  for (const { part, entries } of listed) {
    const group = parseInt(part.slice(PART.length + 1), 10);
    const own = entries
      .filter(({ name }) => !/^[_.]/.test(name))
      .map(({ name, length }) => ({ path: `${dir}/${part}/${name}`, length }));
    files.set(group, [...(files.get(group) ?? []), ...own]);
  }
  return files;
}
