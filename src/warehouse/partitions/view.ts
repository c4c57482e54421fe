import { FarehouseError } from '../../errors.js';
import { periodNumberSql, toSpans, type Period } from '../../periods.js';
import { quoteIdentifier, quoteTable } from '../../sql/quote.js';
import { MAX_VIEW_LENGTH, withComments } from '../facades.js';
import { nullColumn, type Segments } from '../segments.js';
import type { Column, Facade, PartitionedTable, PartitionLayout } from '../version.js';
import {
  BUILD,
  listStore,
  PERIOD,
  periodOfValue,
  periodsOf,
  type StoreAccess,
  type StoreKey,
} from './store.js';

/** Each store's partitions, published or not. */
export type Registered = ReadonlyMap<string, readonly StoreKey[]>;

/** The metastore would be asked to filter by a bare partition column, and cannot do so with every condition. */
const BUILD_NUMBER = `int(${BUILD})`;

/** Makes the view that shows just this version's partitions. The public view selects from it. */
export async function createPartitionView(
  access: StoreAccess,
  name: string,
  table: PartitionedTable,
  registered?: Registered,
): Promise<Facade> {
  const { segments } = access;
  const query = publishedRows(table, registered ?? (await listStores(access, table.layout)), segments);
  if (query.length > MAX_VIEW_LENGTH) {
    throw new FarehouseError(
      `The view of ${name} would be too long for the metastore: it has very many columns, or thousands of scattered periods were replaced within \`retention\`. In that case, run again once that time has passed.`,
    );
  }
  const columns = withComments(table.columns, table.layout.comments);
  return { table: await segments.createView(segments.allocate(name), columns, query), key: 'partitions' };
}

export async function listStores(
  access: StoreAccess,
  { stores }: PartitionLayout,
): Promise<Map<string, StoreKey[]>> {
  const registered = new Map<string, StoreKey[]>();
  for (const store of Object.keys(stores)) registered.set(store, await listStore(access, store));
  return registered;
}

/**
 * A query for a table's partitions. Listing them would outgrow a view, so it takes every build up to the table's own,
 * and leaves out the few partitions that are registered and not published. A build's number is never given twice,
 * and those of builds that were not published are left out for good: a dead process may still add their partitions.
 */
export function publishedRows(table: PartitionedTable, registered: Registered, segments: Segments): string {
  const { layout, columns } = table;
  const stores = new Set(table.segments.map((segment) => segment.table));
  if (stores.size === 0) return segments.select({ columns, segments: [] });
  const builds = [
    `${BUILD_NUMBER} <= ${layout.build}`,
    ...layout.skipped.map(({ first, last }) => `${BUILD_NUMBER} not between ${first} and ${last}`),
  ];
  const queries = [...stores].map((store) => {
    const conditions = [...builds, ...withoutReplaced(table, store, registered.get(store) ?? [])];
    return `${selectFromStore(table, store, segments)} where ${conditions.join('\nand ')}`;
  });
  return queries.join('\nunion all\n');
}

/** A query for some of a table's partitions. */
export function rowsOfPartitions(table: PartitionedTable, segments: Segments): string {
  if (table.inCatalog !== undefined) return rowsInCatalog(table, table.inCatalog);
  const { layout } = table;
  const periods = periodsOf(layout);
  const groups = groupBy(table.segments, ({ table: store, partition }) => `${store} ${partition.build}`);
  const queries = [...groups.values()].map(([{ table: store, partition }, ...others]) => {
    const wanted = [partition.period, ...others.map((other) => other.partition.period)];
    // The bounds let the metastore return these partitions alone.
    const bounds = [wanted[0], wanted.at(-1)].map((period = 0) => periods.sqlStart(period).literal);
    const bounded = layout.every === 'hour' ? [] : [`${PERIOD} between ${bounds.join(' and ')}`];
    const conditions = [...bounded, `${BUILD_NUMBER} = ${partition.build}`, isAmong(layout, wanted)];
    return `${selectFromStore(table, store, segments)} where ${conditions.join(' and ')}`;
  });
  return queries.join('\nunion all\n');
}

/** Someone else's table may spell its periods in any way, so the partition column is made here. */
function rowsInCatalog({ layout, columns, segments }: PartitionedTable, name: string): string {
  const periods = periodsOf(layout);
  const picks = segments.map(({ partition }) => ({
    where: partition.picked?.where ?? 'false',
    start: periods.sqlStart(partition.period).literal,
  }));
  const others = columns.filter((column) => column.name.toLowerCase() !== layout.by.toLowerCase());
  const start = `case ${picks.map((pick) => `when ${pick.where} then ${pick.start}`).join(' ')} end`;
  const list = [
    ...others.map((column) => quoteIdentifier(column.name)),
    `${start} as ${quoteIdentifier(layout.by)}`,
  ];
  return `select ${list.join(', ')} from ${quoteTable(name)} where ${picks.map(({ where }) => where).join(' or ')}`;
}

/** A store from before a column was added gives NULL for it. */
function selectFromStore({ layout, columns }: PartitionedTable, store: string, segments: Segments): string {
  const stored = new Set(layout.stores[store]?.map(({ name }) => name.toLowerCase()));
  const start = layout.every === 'hour' ? `timestamp_seconds(${PERIOD})` : PERIOD;
  const select = (column: Column): string => {
    const name = column.name.toLowerCase();
    if (name === layout.by.toLowerCase()) return `${start} as ${quoteIdentifier(column.name)}`;
    const expression = layout.expressions?.[column.name];
    if (expression !== undefined) return `${expression} as ${quoteIdentifier(column.name)}`;
    return stored.has(name) ? quoteIdentifier(column.name) : nullColumn(column);
  };
  return `select ${columns.map(select).join(', ')} from ${segments.name({ table: store })}`;
}

/** For each period that has other partitions than its published one: the build that counts, if any does. */
function withoutReplaced(
  { layout, segments }: PartitionedTable,
  store: string,
  keys: readonly StoreKey[],
): string[] {
  const periods = periodsOf(layout);
  const inStore = segments.filter((segment) => segment.table === store);
  const published = new Map(inStore.map(({ partition }) => [partition.period, partition.build]));
  const replaced = new Set<Period>();
  for (const { value, build } of keys) {
    const period = periodOfValue(periods, value);
    if (build !== published.get(period) && isAmongBuilds(layout, build)) replaced.add(period);
  }
  const byBuild = groupBy(
    [...replaced].sort((a, b) => a - b),
    (period) => published.get(period),
  );
  return [...byBuild].map(([build, list]) =>
    build === undefined
      ? `not ${isAmong(layout, list)}`
      : `(${BUILD_NUMBER} = ${build} or not ${isAmong(layout, list)})`,
  );
}

function isAmongBuilds({ build: newest, skipped }: PartitionLayout, build: number): boolean {
  return build <= newest && !skipped.some(({ first, last }) => first <= build && build <= last);
}

function isAmong({ every }: PartitionLayout, sorted: readonly Period[]): string {
  const number = every === 'hour' ? `floor(${PERIOD} / 3600)` : periodNumberSql(every, PERIOD);
  const spans = toSpans(sorted);
  const long = spans.filter(({ first, last }) => last - first >= 8);
  const listed = sorted.filter(
    (period) => !long.some(({ first, last }) => first <= period && period <= last),
  );
  const tests = long.map(({ first, last }) => `${number} between ${first} and ${last}`);
  if (listed.length > 0) tests.push(`${number} in (${listed.join(',')})`);
  return `(${tests.join(' or ')})`;
}

function groupBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, [T, ...T[]]> {
  const groups = new Map<K, [T, ...T[]]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
