import { quoteString } from '../../../../sql/quote.js';
import type { BuildContext } from '../../../build.js';
import { partsDir, type NamedPart } from '../../landing/manifest.js';
import type { Source } from '../../spec/source-spec.js';
import { landedLines } from './landed-lines.js';
import { groupParts, type Layout } from './reading.js';
import { isOneOf } from './sql-text.js';
import { KIND, SKIPPED, typingQuery, type Pass } from './typing-query.js';

export interface Tally {
  rows: number;
  skipped: number;
  reasons: Map<string, number>;
}

export interface Typed {
  /** By part. */
  tallies: Map<string, Tally>;
  /** Directories of Parquet files that hold the rows. */
  rowDirs: string[];
  /** A query for `_part`, `_reason`, `_value` and `_raw` of the rejects. */
  rejects: string | undefined;
  /** Deletes the tables of the passes, and what is still in them. */
  discard(): Promise<void>;
}

interface Left {
  part: string;
  reason: string;
  count: number;
}

const BYTES_PER_TASK = 4 << 20;
const LINES_PER_COUNT = 1 << 20;

/** One scan of the text splits it into rows and leftover lines. A second pass reads only those lines, if there are any. */
export async function typeParts(
  source: Source,
  parts: readonly NamedPart[],
  context: BuildContext,
): Promise<Typed> {
  const { warehouse, segments, sql, signal } = context;
  const tallies = new Map(
    parts.map(({ id }): [string, Tally] => [id, { rows: 0, skipped: 0, reasons: new Map() }]),
  );
  const tallyOf = (id: string): Tally => tallies.get(id) as Tally;
  const [made, rowDirs] = [[] as string[], [] as string[]];
  const tableOf = (id: string): string => segments.name({ id, table: id });
  const tasksFor = (layouts: readonly Layout[]): number => {
    const untyped = layouts
      .flatMap((layout) => layout.parts)
      .map(({ id, bytes, lines }) => bytes * (1 - tallyOf(id).rows / lines));
    return Math.max(1, Math.ceil(untyped.reduce((sum, bytes) => sum + bytes, 0) / BYTES_PER_TASK));
  };

  /** Counts the rows, and returns the table and the other lines' counts. */
  const run = async (
    pass: Omit<Pass, 'tasksFor'>,
    some: readonly NamedPart[],
  ): Promise<{ table: string; left: Left[] }> => {
    if (some.length === 0) return { table: '', left: [] };
    const id = segments.allocate(`${source.name}_${pass.name}`);
    const table = tableOf(id);
    made.push(id);
    const queries = groupParts(some, source).map((group) =>
      typingQuery(source, group, { ...pass, tasksFor }),
    );
    const location = quoteString(warehouse.uri(segments.path(id)));
    await sql.execute(
      `create table ${table} using parquet partitioned by (_kind) location ${location} as\n${queries.join('\nunion all\n')}`,
    );
    // These two columns are a few runs of equal values, and a single task needs no shuffle.
    const tasks = Math.ceil(some.reduce((sum, { lines }) => sum + lines, 0) / LINES_PER_COUNT);
    const { rows } = await sql.query(
      `select _part, _reason, count(*) from (select /*+ coalesce(${tasks}) */ _part, _reason from ${table}) group by all`,
    );
    const left: Left[] = [];
    for (const [part, reason, count] of rows) {
      if (reason === null) tallyOf(String(part)).rows += Number(count);
      else left.push({ part: String(part), reason: String(reason), count: Number(count) });
    }
    if (left.length < rows.length) rowDirs.push(`${segments.path(id)}/_kind=${KIND.row}`);
    return { table, left };
  };

  const dir = warehouse.uri(partsDir(warehouse, source.name));
  const landed = (layout: Layout): string => landedLines(dir, layout.parts);
  const quick = await run(
    { name: 'quick', linesOf: landed, failed: new Set() },
    parts.filter(({ lines }) => lines > 0),
  );

  const leftovers = (layout: Layout): string =>
    `select _part, _raw from ${quick.table} where _kind = '${KIND.left}' and ${isOneOf('_part', idsOf(layout))}`;
  const failed = new Set(quick.left.flatMap(({ reason }) => reason.split(',')));
  const unsure = new Set(quick.left.map(({ part }) => part));
  const thorough = await run(
    { name: 'thorough', linesOf: leftovers, failed },
    parts.filter(({ id }) => unsure.has(id)),
  );
  for (const { part, reason, count } of thorough.left) {
    if (reason === SKIPPED) tallyOf(part).skipped += count;
    else tallyOf(part).reasons.set(reason, count);
  }

  const rejects = `select _part, _reason, _value, _raw from ${thorough.table} where _kind = '${KIND.left}' and _reason <> ${quoteString(SKIPPED)}`;
  return {
    tallies,
    rowDirs,
    rejects: thorough.left.some(({ reason }) => reason !== SKIPPED) ? rejects : undefined,
    async discard() {
      for (const id of made) {
        await sql.execute(`drop table if exists ${tableOf(id)}`);
        await warehouse.hdfs.remove(segments.path(id), { signal });
      }
    },
  };
}

function idsOf({ parts }: Layout): string[] {
  return parts.map(({ id }) => id);
}
