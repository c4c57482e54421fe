import { hash } from '../../hash.js';
import { periodNumberSql, type Period } from '../../periods.js';
import type { Partitioning } from '../../project/partitioning.js';
import { quoteIdentifier, quoteString } from '../../sql/quote.js';
import type { StoreAccess } from '../../warehouse/partitions/store.js';
import { PERIOD } from '../../warehouse/partitions/store.js';
import type { Column, PartitionedTable, TableVersion } from '../../warehouse/version.js';

/** For each period that has rows: their count and the sum of their hashes, as `count:sum`. It tells them from any others. */
export type Digests = Map<Period, string>;

/** The digests of the rows that a partitioned table was last split from. */
export function digestsOf({ segments, layout }: PartitionedTable): Digests {
  const digests: Digests = new Map(
    segments.map(({ partition }) => [partition.period, partition.fingerprint]),
  );
  for (const [period, digest] of Object.entries(layout.unsettled ?? {})) {
    if (digest === NO_ROWS) digests.delete(Number(period));
    else digests.set(Number(period), digest);
  }
  return digests;
}

export const NO_ROWS = '0:0';

/** Sums can be taken apart again, so only the segments that came or went since `before` are read. */
export async function updateDigests(
  { sql, segments }: StoreAccess,
  { by, every }: Partitioning,
  table: TableVersion,
  before: { table: TableVersion; digests: Digests } | undefined,
): Promise<Digests> {
  const digests: Digests = new Map(before?.digests);
  const without = (
    list: TableVersion['segments'] = [],
    others: TableVersion['segments'] = [],
  ): TableVersion['segments'] => list.filter(({ id }) => !others.some((other) => other.id === id));
  const changes = [
    { sign: 1n, segments: without(table.segments, before?.table.segments) },
    { sign: -1n, segments: without(before?.table.segments, table.segments) },
  ];
  const period = periodNumberSql(every, quoteIdentifier(by));
  for (const { sign, segments: changed } of changes.filter((change) => change.segments.length > 0)) {
    const rows = segments.select({ columns: table.columns, segments: changed });
    const sum = `string(sum(cast(${rowHash(table.columns)} as decimal(38, 0))))`;
    const found = await sql.query(`select ${period}, count(*), ${sum} from (${rows}) t group by ${period}`);
    for (const [number, count, total] of found.rows) {
      const [oldCount = 0n, oldSum = 0n] = (digests.get(Number(number)) ?? NO_ROWS).split(':').map(BigInt);
      const digest = `${oldCount + sign * BigInt(String(count))}:${oldSum + sign * BigInt(String(total))}`;
      if (digest === NO_ROWS) digests.delete(Number(number));
      else digests.set(Number(number), digest);
    }
  }
  return digests;
}

/** A query for the rows of some periods, each followed by its period's number. */
export function selectPeriods(
  { segments }: StoreAccess,
  { by, every }: Partitioning,
  table: TableVersion,
  wanted: { periods: readonly Period[]; between: readonly string[] },
): string {
  const column = quoteIdentifier(by);
  const period = periodNumberSql(every, column);
  return (
    `select /*+ rebalance(${PERIOD}) */ *, ${period} as ${PERIOD} from (${segments.select(table)}) t\n` +
    `where ${column} between ${wanted.between.join(' and ')} and ${period} in (${wanted.periods.join(',')})`
  );
}

/** Spark's hash passes over a NULL, and refuses a map. */
function rowHash(columns: readonly Column[]): string {
  const values = columns.map(({ name, type }) => {
    const column = quoteIdentifier(name);
    return `${column} is null, ${type.includes('map<') ? `string(${column})` : column}`;
  });
  return `xxhash64(${quoteString(hash(columns.map(({ name, type }) => [name, type])))}, ${values.join(', ')})`;
}
