import { createPeriods, type Period, type Periods } from '../../periods.js';
import { quoteString } from '../../sql/quote.js';
import { defineColumn, NO_SEGMENT, type Segments } from '../segments.js';
import type { Sql } from '../sql.js';
import type { Column, PartitionLayout, PartitionSegment } from '../version.js';

// A partitioned table's partitions are registered in a store: a table that is partitioned by period and by build.
// A period that is built again gets a second partition there, and a view says which of them are published.

export const PERIOD = 'farehouse_period';
export const BUILD = 'farehouse_build';

/** A partition of a store. */
export interface StoreKey {
  /** A date, or for an hour the seconds since 1970: a timestamp would be read in each reader's own time zone. */
  value: string;
  build: number;
}

/** What it takes to change a store. */
export interface StoreAccess {
  sql: Sql;
  segments: Segments;
}

const KEY_IN_ID = /^(\w+_[0-9a-f]{12})_p([\d_]+)_b(\d+)_[0-9a-f]{12}$/;
/** The metastore takes one statement's partitions in one transaction. */
const KEYS_PER_STATEMENT = 100;

export function periodsOf({ every, zone }: Pick<PartitionLayout, 'every' | 'zone'>): Periods {
  return createPeriods(every, zone);
}

export function storeValue(periods: Periods, period: Period): string {
  return periods.every === 'hour' ? String(periods.startOf(period) / 1000) : periods.sqlStart(period).text;
}

export function periodOfValue(periods: Periods, value: string): Period {
  if (periods.every === 'hour') return Math.floor(Number(value) / 3600);
  return createPeriods(periods.every, 'UTC').at(Date.parse(value));
}

/** The id of a partition's directory. It holds the partition's key, so that sweeping it can also unregister it. */
export function partitionId(store: string, { value, build }: StoreKey, random: string): string {
  return `${store}_p${value.replaceAll('-', '_')}_b${build}_${random}`;
}

export function parsePartitionId(id: string): (StoreKey & { store: string }) | undefined {
  const [, store, value, build] = KEY_IN_ID.exec(id) ?? [];
  if (store === undefined || value === undefined) return undefined;
  return { store, value: value.replaceAll('_', '-'), build: Number(build) };
}

/** Makes an empty store and returns its name. `format` is the `USING` clause, with any options. */
export async function createStore(
  { sql, segments }: StoreAccess,
  table: string,
  {
    columns,
    every,
    format = 'parquet',
  }: { columns: readonly Column[]; every: Periods['every']; format?: string },
): Promise<string> {
  const store = segments.allocate(table);
  const keys = [`${PERIOD} ${every === 'hour' ? 'bigint' : 'date'}`, `${BUILD} string`];
  await sql.execute(
    `create table ${segments.name({ table: store })} (${[...columns.map(defineColumn), ...keys].join(', ')}) ` +
      `using ${format} partitioned by (${PERIOD}, ${BUILD}) location ${quoteString(segments.uri(NO_SEGMENT))}`,
  );
  return store;
}

export async function listStore({ sql, segments }: StoreAccess, store: string): Promise<StoreKey[]> {
  const { rows } = await sql.query(`show partitions ${segments.name({ table: store })}`);
  return rows.map(([path]) => {
    const [, value = '', build] = /=([^/]*)\/\w+=(\d+)$/.exec(String(path)) ?? [];
    return { value, build: Number(build) };
  });
}

/** No view shows these yet: each names the builds that it publishes. */
export async function addToStore(
  { sql, segments }: StoreAccess,
  store: string,
  periods: Periods,
  added: readonly PartitionSegment[],
): Promise<void> {
  const clauses = added.map(({ id, partition: { period, build, location = segments.uri(id) } }) => {
    return `${specOf({ value: storeValue(periods, period), build })} location ${quoteString(location)}`;
  });
  for (const some of inGroups(clauses))
    await sql.execute(`alter table ${segments.name({ table: store })} add\n${some.join('\n')}`);
}

/** A store is an external table, so this deletes no file. */
export async function dropFromStore(
  { sql, segments }: StoreAccess,
  store: string,
  keys: readonly StoreKey[],
): Promise<void> {
  for (const some of inGroups(keys.map(specOf)))
    await sql.execute(`alter table ${segments.name({ table: store })} drop if exists\n${some.join(',\n')}`);
}

function specOf({ value, build }: StoreKey): string {
  return `partition (${PERIOD} = ${quoteString(value)}, ${BUILD} = '${build}')`;
}

function inGroups(clauses: readonly string[]): string[][] {
  const count = Math.ceil(clauses.length / KEYS_PER_STATEMENT);
  return Array.from({ length: count }, (_, at) =>
    clauses.slice(at * KEYS_PER_STATEMENT, (at + 1) * KEYS_PER_STATEMENT),
  );
}
