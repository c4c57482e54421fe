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
}

export interface WrittenFile {
  path: string;
  length: number;
}

type FileCounts = readonly { group: number; files: number }[];

const PART = 'farehouse_part';
/** One file can be replaced in one step. But one task writes it, so a large group gets several. */
const ROWS_PER_FILE = 2_000_000;

/** Writes the rows among the segments, from where the sweep deletes whatever is left. Returns each group's files. */
export async function writeRows(
  { name, format, isOneFile }: Export,
  rows: Rows,
  context: WriteContext,
): Promise<Map<number, WrittenFile[]>> {
  const { warehouse, sql, segments, signal } = context;
  const id = segments.allocate(`${name}_export`);
  const isText = format !== 'parquet' && format !== 'orc';
  const list = rows.columns.map((column) => quoteIdentifier(column.name)).join(', ');
  const counts = [...rows.groups].map(([group, count]) => ({
    group,
    files: isOneFile ? 1 : Math.max(1, Math.ceil(count / ROWS_PER_FILE)),
  }));
  const isSmall = counts.every(({ files }) => files === 1);
  if (!isText && rows.groupBy === undefined) {
    // This way a table without rows still gets a file, which holds its columns.
    const hint = isSmall ? '/*+ coalesce(1) */ ' : '';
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
    ? selectLines(rows, counts, linesOf(format, rows.columns))
    : selectRows(rows, counts, list);
  await sql.execute(`insert into ${table}\n${select}`);
  return listFiles(segments.path(id), context);
}

/** All the lines of one file meet in one task, where its header sorts first. A group without rows gets the header too. */
function selectLines({ query, groupBy = '0' }: Rows, counts: FileCounts, { header, line }: Lines): string {
  const lines = `select ${line} as line, ${groupBy} as number, monotonically_increasing_id() as place from (${query})`;
  const branches = [`select line, ${partOf('number', 'line', counts)} as ${PART}, place from (${lines})`];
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

function selectRows({ query, groupBy = '0' }: Rows, counts: FileCounts, list: string): string {
  const part = partOf(groupBy, `to_json(struct(${list}))`, counts);
  return `select * from (select ${list}, ${part} as ${PART} from (${query})) distribute by ${PART}`;
}

/** The SQL for the name of a row's file. A retried task must give the same, so it comes from the row's `text`. */
function partOf(number: string, text: string, counts: FileCounts): string {
  const large = counts
    .filter(({ files }) => files > 1)
    .map(({ group, files }) => `when ${group} then pmod(xxhash64(${text}), ${files})`);
  return `concat(${number}, '_', ${large.length > 0 ? `case ${number} ${large.join(' ')} else 0 end` : '0'})`;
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
