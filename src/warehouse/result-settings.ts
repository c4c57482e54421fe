import type { Sql } from './sql.js';

export type SparkSettings = Readonly<Record<string, string>>;

/** Settings of Spark SQL that are known to change what a query gives. They count wherever they are set. */
const CHANGES_ROWS = new RegExp(
  String.raw`^spark\.sql\.(${[
    'ansi|legacy|session\\.timeZone|caseSensitive|parser|function|decimalOperations|storeAssignmentPolicy',
    'mapKeyDedupPolicy|timestampType|groupBy(Ordinal|Aliases)|orderByOrdinal|jsonGenerator|charAsVarchar',
    'readSideCharPadding|files\\.ignore\\w+|parquet\\.(\\w+RebaseMode\\w+|\\w+AsString|int96\\w+|mergeSchema)',
  ].join('|')})\b`,
);

/** Settings that only decide how fast a query runs, or who may run it. */
const TUNING = new RegExp(
  [
    String.raw`^spark\.(?!sql\.|hadoop\.|hive\.)`,
    String.raw`^spark\.sql\.(adaptive|shuffle|codegen|cbo|optimizer|execution|join|statistics|thriftServer|ui|debug)\b`,
    'broadcast|threshold|parallel|partitions?\\b|partitionNum|bytes|size|memory|buffer|cache|compress|vectorized',
    'pushdown|pruning|concurrent|timeout|retries|thread|records?PerFile|committer|replication|queue|speculat',
    'secret|password|token|credential|\\.key$',
  ].join('|'),
  'i',
);

const ANSI = 'spark.sql.ansi.enabled';

/** What a setting is when nothing is said, in a session that Farehouse opened. */
const DEFAULTS: SparkSettings = {
  'spark.sql.session.timeZone': 'UTC',
  [ANSI]: 'false',
  'spark.sql.caseSensitive': 'false',
  'spark.sql.parser.escapedStringLiterals': 'false',
};

/** The settings that can change rows, as a session has them from the server, the JDBC URL and the profile. */
export async function readSessionSettings(sql: Sql): Promise<SparkSettings> {
  const { rows } = await sql.query('set');
  // `set` lists no default, and this one differs between versions and builds of Spark.
  if (!rows.some(([key]) => key === ANSI)) rows.push(...(await sql.query(`set ${ANSI}`)).rows);
  const entries = rows.map(([key, value]) => [String(key), String(value)] as const);
  return Object.fromEntries(entries.filter(([key]) => CHANGES_ROWS.test(key)));
}

/**
 * Those of the settings that belong in a fingerprint, in a fixed order. One that Farehouse does not know counts,
 * since a needless rebuild does less harm than a stale table.
 */
export function resultSettings(settings: SparkSettings): Record<string, string> {
  const entries = Object.entries(settings)
    .filter(([key]) => CHANGES_ROWS.test(key) || !TUNING.test(key))
    .map(([key, value]) => [key, /^(true|false)$/i.test(value) ? value.toLowerCase() : value] as const)
    .filter(([key, value]) => value !== DEFAULTS[key]);
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}
