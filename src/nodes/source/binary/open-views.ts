// Spark is given the schema to read with, since it would refuse a whole file for one column that nothing reads.
import { createHash } from 'node:crypto';
import { quoteIdentifier, quoteString } from '../../../sql/quote.js';
import { createSegments } from '../../../warehouse/segments.js';
import type { Sql } from '../../../warehouse/sql.js';
import type { BuildContext } from '../../build.js';
import { groupParts, type Group } from '../build/convert/reading.js';
import { partsDir, type NamedPart } from '../landing/manifest.js';
import type { Source } from '../spec/source-spec.js';
import { NANOS, spellType, VOID, type Binary, type FileField, type FileType } from './file-type.js';
import { isUnnamed, matchBinary, type BinaryMatch } from './match-binary.js';

export type BinaryPart = NamedPart & { binary: Binary };

/** Files that one relation reads, and one query converts. */
export interface SameSchema extends BinaryMatch {
  parts: BinaryPart[];
  header: string[];
  binary: Binary;
  group: Group;
}

const BYTES_PER_TASK = 4 << 20;
const ROWS_PER_TASK = 100_000;
const OPTIONS = {
  ignoreCorruptFiles: 'false',
  ignoreMissingFiles: 'false',
  // For files that do not say which calendar they count in. Spark's default is to fail on a date before 1582.
  datetimeRebaseMode: 'CORRECTED',
  int96RebaseMode: 'CORRECTED',
  'parquet.page.verify-checksum.enabled': 'true',
};

export function isBinary(part: NamedPart): part is BinaryPart {
  return part.binary !== undefined;
}

export function groupBySchema(parts: readonly BinaryPart[], source: Source): SameSchema[] {
  const bySchema = new Map<string, BinaryPart[]>();
  for (const part of parts) {
    const key = JSON.stringify([part.header, part.binary]);
    bySchema.set(key, [...(bySchema.get(key) ?? []), part]);
  }
  return [...bySchema.values()]
    .flatMap((same) => groupParts(same, source))
    .flatMap((group) => {
      const same = group.layouts.flatMap((layout) => layout.parts).filter(isBinary);
      return same.slice(0, 1).map(({ header, binary }) => {
        return { ...matchBinary(source, header, binary.types), parts: same, header, binary, group };
      });
    });
}

/** What a file's column is called in the query of `Views.rowsOf`. */
export function storedName({ name }: FileField): string {
  return `_f${createHash('sha256').update(name).digest('hex').slice(0, 12)}`;
}

/** The views and tables through which one conversion reads its files. */
export class Views {
  private readonly drops: (() => Promise<unknown>)[] = [];

  constructor(
    private readonly source: Source,
    private readonly context: BuildContext,
  ) {}

  /** The node's own session, unless these files need settings that it lacks. */
  sqlFor(all: readonly SameSchema[], extra: Record<string, string> = {}): Sql {
    const { warehouse, signal, sql } = this.context;
    const spark = { ...extra };
    const parquet = all.filter(({ binary }) => binary.format === 'parquet');
    if (parquet.some((files) => neededFields(files).some(({ type }) => hasNanos(type))))
      spark['spark.sql.legacy.parquet.nanosAsLong'] = 'true';
    if (parquet.some(({ binary }) => binary.needsRowReader))
      spark['spark.sql.parquet.enableVectorizedReader'] = 'false';
    if (Object.keys(spark).length === 0) return sql;
    const own = warehouse.project.nodes.get(this.source.name)?.spark;
    return warehouse.sql({ signal, spark: { ...own, ...spark } });
  }

  /** A query for `_part`, and for the columns that the source needs under their stored names. */
  async rowsOf(files: SameSchema): Promise<string> {
    const needed = neededFields(files);
    const isAmbiguous = needed.some(({ name }) => hasCaseTwin(name, files.header));
    const sql = this.sqlFor([files], isAmbiguous ? { 'spark.sql.caseSensitive': 'true' } : {});
    const view = await this.createView(files, sql);
    const [only, ...others] = files.parts;
    const part =
      only && others.length === 0 ? quoteString(only.id) : `substring_index(input_file_name(), '/', -1)`;
    const columns = needed.map((field) => `${quoteIdentifier(field.name)} as ${storedName(field)}`);
    const rows = `select ${[`${part} as _part`, ...columns].join(', ')} from ${view}`;
    // The source's own SQL must not run where case matters, so such columns are copied first.
    const from = isAmbiguous ? await this.copy(rows, sql) : `(${rows})`;
    return `select /*+ coalesce(${countTasks(files.parts)}) */ * from ${from}`;
  }

  async drop(): Promise<void> {
    for (const drop of this.drops.splice(0)) await drop();
  }

  /** Global, since each statement may run in another session. It is in no catalog, and ends with the server. */
  private async createView(files: SameSchema, sql: Sql): Promise<string> {
    const { warehouse, segments } = this.context;
    const { format, isProleptic = false } = files.binary;
    const name = quoteIdentifier(segments.allocate(this.source.name));
    const dir = warehouse.uri(partsDir(warehouse, this.source.name)).replace(/[\\*?[\]{}]/g, '\\$&');
    const options = Object.entries({
      ...OPTIONS,
      'orc.proleptic.gregorian.default': String(isProleptic),
      path: `${dir}/{${files.parts.map(({ id }) => id).join(',')}}`,
    }).map((option) => option.map(quoteString).join(' '));
    const view = `global_temp.${name}`;
    await sql.execute(
      `create global temporary view ${name} (${readSchema(files)}) using ${format} options (${options.join(', ')})`,
    );
    this.drops.push(() => sql.execute(`drop view if exists ${view}`));
    return view;
  }

  private async copy(rows: string, sql: Sql): Promise<string> {
    const { warehouse, segments, signal } = this.context;
    const copy = await createSegments(warehouse, sql).create(`${this.source.name}_columns`, rows);
    const table = segments.name(copy);
    this.drops.push(
      () => sql.execute(`drop table if exists ${table}`),
      () => warehouse.hdfs.remove(segments.path(copy.id), { signal }),
    );
    return table;
  }
}

export function neededFields({ located }: SameSchema): FileField[] {
  const read = [...located.values()].filter(({ type }) => type !== VOID);
  return [...new Map(read.map(({ field }) => [field.name, field])).values()];
}

function readSchema(files: SameSchema): string {
  const { header, binary } = files;
  // Spark goes by position in these, and so needs every column.
  const isPositional = binary.format === 'orc' && isUnnamed(header);
  const all = header.map((name, at) => ({ name, type: binary.types[at] ?? VOID }));
  const fields = isPositional ? all : neededFields(files);
  const spelled = fields.map(({ name, type }) => {
    const sql = spellType(type, (scalar) => (scalar === NANOS ? 'bigint' : scalar)) ?? 'binary';
    return `${quoteIdentifier(name)} ${sql}`;
  });
  return spelled.join(', ') || '_absent int';
}

function hasNanos(type: FileType): boolean {
  return JSON.stringify(type).includes(`"${NANOS}"`);
}

function hasCaseTwin(name: string, header: readonly string[]): boolean {
  return header.some((other) => other !== name && other.toLowerCase() === name.toLowerCase());
}

/** Each task writes a file, so small inputs share one. */
function countTasks(parts: readonly NamedPart[]): number {
  const tasks = parts.map(({ bytes, lines }) => Math.max(bytes / BYTES_PER_TASK, lines / ROWS_PER_TASK));
  return Math.ceil(tasks.reduce((sum, share) => sum + share, 0));
}
