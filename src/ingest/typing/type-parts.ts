import { quoteIdentifier, quoteString } from '../../sql/quote.js';
import type { BuildContext } from '../../warehouse/build.js';
import { partsDir, type NamedPart } from '../manifest.js';
import type { Source } from '../source-spec.js';
import { groupParts, type Group } from './reading.js';
import { isOneOf } from './sql-text.js';
import { KIND, SKIPPED, typingQuery, type Pass } from './typing-query.js';

export interface Tally {
  rows: number;
  skipped: number;
  reasons: Record<string, number>;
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

const BYTES_PER_TASK = 4 << 20;

/** One scan of the text splits it into rows and leftover lines. A second pass reads only those lines, if there are any. */
export async function typeParts(
  source: Source,
  parts: readonly NamedPart[],
  context: BuildContext,
): Promise<Typed> {
  const { warehouse, segments, sql, signal } = context;
  const tallies = new Map(parts.map(({ id }): [string, Tally] => [id, { rows: 0, skipped: 0, reasons: {} }]));
  const [made, rowDirs] = [[] as string[], [] as string[]];
  const tableOf = (id: string): string => segments.name({ id, table: id });

  /** Returns its table, and the parts that have lines left. */
  const run = async (
    pass: Pass,
    groups: Group[],
    from: (group: Group) => string,
    bytes: number,
  ): Promise<[string, Set<string>]> => {
    const id = segments.allocate(`${source.name}_${pass}`);
    made.push(id);
    const queries = groups.map((group) => typingQuery(source, group, pass, from(group)));
    // Each task writes a file of its own, so many small inputs must share one.
    const tasks = Math.max(1, Math.ceil(bytes / BYTES_PER_TASK));
    await sql.execute(
      `create table ${tableOf(id)} using parquet partitioned by (_kind) location ${quoteString(warehouse.uri(segments.path(id)))} as\n` +
        `select /*+ coalesce(${tasks}) */ * from (\n${queries.join('\nunion all\n')})`,
    );
    const reason = pass === 'quick' ? 'null' : '_reason';
    const { rows } = await sql.query(
      `select /*+ coalesce(1) */ _part, _kind, ${reason}, count(*) from ${tableOf(id)} group by all`,
    );
    const left = new Set<string>();
    for (const [part, kind, why, count] of rows) {
      const tally = tallies.get(String(part)) as Tally;
      if (kind === KIND.row) tally.rows += Number(count);
      else if (why === SKIPPED) tally.skipped += Number(count);
      else left.add(String(part));
      if (typeof why === 'string' && why !== SKIPPED) tally.reasons[why] = Number(count);
    }
    if (rows.some(([, kind]) => kind === KIND.row)) rowDirs.push(`${segments.path(id)}/_kind=${KIND.row}`);
    return [tableOf(id), left];
  };

  const discard = async (): Promise<void> => {
    for (const id of made) {
      await Promise.all([
        sql.execute(`drop table if exists ${tableOf(id)}`),
        warehouse.hdfs.remove(segments.path(id), { signal }),
      ]);
    }
  };
  const filled = parts.filter(({ lines }) => lines > 0);
  if (filled.length === 0) return { tallies, rowDirs, rejects: undefined, discard };

  const dir = warehouse.uri(partsDir(warehouse, source.name)).replace(/[\\*?[\]{}]/g, '\\$&');
  const text = (group: Group): string =>
    `select _metadata.file_name as _part, value as _raw from text.${quoteIdentifier(`${dir}/{${idsOf(group).join(',')}}`)}`;
  const bytes = filled.reduce((sum, part) => sum + part.bytes, 0);
  const [quick, unsure] = await run('quick', groupParts(filled, source), text, bytes);
  if (unsure.size === 0) return { tallies, rowDirs, rejects: undefined, discard };

  const again = filled.filter(({ id }) => unsure.has(id));
  const leftovers = (group: Group): string =>
    `select _part, _raw from ${quick} where _kind = '${KIND.left}' and ${isOneOf('_part', idsOf(group))}`;
  const leftBytes = again.reduce(
    (sum, part) => sum + part.bytes * (1 - (tallies.get(part.id)?.rows ?? 0) / part.lines),
    0,
  );
  context.progress('reading the lines that are not plain');
  const [thorough, failed] = await run('thorough', groupParts(again, source), leftovers, leftBytes);
  const rejects = `select _part, _reason, _value, _raw from ${thorough} where _kind = '${KIND.left}' and _reason <> ${quoteString(SKIPPED)}`;
  return { tallies, rowDirs, rejects: failed.size > 0 ? rejects : undefined, discard };
}

function idsOf({ parts }: Group): string[] {
  return parts.map(({ id }) => id);
}
