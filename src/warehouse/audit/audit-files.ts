import type { Hdfs } from '../../clients/hdfs/hdfs.js';
import { isDataFile } from '../segment-files.js';
import type { Column, NewSegment } from '../version.js';
import type { RowRule } from './rule.js';

export interface SegmentFiles {
  hdfs: Hdfs;
  dir: string;
  signal: AbortSignal;
}

type Row = Record<string, unknown>;

/** Up to these sizes, reading a segment's files costs less than planning a query over them. */
const MOST = { bytes: 64 * 1024, files: 2, rows: 10_000 };
/** Values of these types that are equal in Spark are also equal as text. */
const PLAIN_TYPE = /^(string|boolean|date|(tiny|small|big)?int|decimal\(\d+,\d+\))$/;

/**
 * Looks at every row of a tiny segment in its files, and gives their number if all pass. In any other case it gives
 * undefined, and Spark decides: for a larger segment, another kind of rule, a file that cannot be read here, or an offender.
 */
export async function countIfPassing(
  segment: NewSegment,
  columns: readonly Column[],
  rules: readonly RowRule[],
  files: SegmentFiles,
): Promise<number | undefined> {
  // Only a table that a query created is known to be just the files of its own directory.
  if (segment.table !== segment.id || (segment.files?.bytes ?? Infinity) > MOST.bytes) return undefined;
  const keys = rules.map((rule) => keyOf(rule, columns));
  if (!keys.every((key) => key !== undefined)) return undefined;

  const rows = await readRows(files, [...new Set(keys.flatMap(({ names }) => names))]).catch(() => undefined);
  files.signal.throwIfAborted();
  return rows && keys.every((key) => passes(key, rows)) ? rows.length : undefined;
}

interface Key {
  type: 'null' | 'unique';
  /** As the files spell them. */
  names: string[];
}

function keyOf({ test: { type }, columns: wanted }: RowRule, columns: readonly Column[]): Key | undefined {
  if (type !== 'null' && type !== 'unique') return undefined;
  const found = wanted.map((given) =>
    columns.filter(({ name }) => name.toLowerCase() === given.toLowerCase()),
  );
  const isPlain = found.every(([column, twin]) => column && !twin && PLAIN_TYPE.test(column.type));
  return isPlain ? { type, names: found.flat().map(({ name }) => name) } : undefined;
}

function passes({ type, names }: Key, rows: readonly Row[]): boolean {
  const whole = rows.map((row) => names.map((name) => row[name])).filter((key) => !key.includes(null));
  if (whole.some((key) => !key.every(isDecoded))) return false;
  if (type === 'null') return whole.length === rows.length;
  return new Set(whole.map((key) => JSON.stringify(key.map(String)))).size === whole.length;
}

function isDecoded(value: unknown): boolean {
  return value instanceof Date || ['string', 'boolean', 'number', 'bigint'].includes(typeof value);
}

async function readRows({ hdfs, dir, signal }: SegmentFiles, columns: string[]): Promise<Row[] | undefined> {
  const [{ parquetMetadata, parquetReadObjects }, entries] = await Promise.all([
    import('hyparquet'),
    hdfs.list(dir, { signal }),
  ]);
  const files = entries.filter(isDataFile);
  // A folder may be a partition's, whatever its name begins with.
  if (files.length === 0 || files.length > MOST.files || entries.some(({ type }) => type !== 'file'))
    return undefined;

  let rows: Row[] = [];
  for (const { name } of files) {
    const bytes = await hdfs.read(`${dir}/${name}`, { signal });
    if (!bytes) return undefined;
    const file = new Uint8Array(bytes).buffer;
    const metadata = parquetMetadata(file);
    const count = Number(metadata.num_rows);
    if (count > MOST.rows) return undefined;
    const read =
      columns.length > 0 ? await parquetReadObjects({ file, metadata, columns }) : Array<Row>(count).fill({});
    if (read.length !== count) return undefined;
    rows = rows.concat(read);
  }
  return rows;
}
