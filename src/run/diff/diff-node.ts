import { FarehouseError, UsageError } from '../../errors.js';
import type { Node } from '../../nodes/node.js';
import { describePeriods, periodType, toSpans, type Period } from '../../periods.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { nodeNamed } from '../../project/graph.js';
import { mainTable } from '../../project/node.js';
import { quoteIdentifier } from '../../sql/quote.js';
import { viewQuery } from '../../warehouse/facades.js';
import { periodsOf } from '../../warehouse/partitions/store.js';
import { rowsOfPartitions } from '../../warehouse/partitions/view.js';
import { createSegments, emptyTable, type Segments } from '../../warehouse/segments.js';
import { previousOf } from '../../warehouse/state/state.js';
import { readState } from '../../warehouse/state/read-state.js';
import { isPartitioned, type TableVersion, type Version } from '../../warehouse/version.js';
import { columnNamed, diffTables, type Side, type TableDiff } from './diff-tables.js';

export interface NodeDiff extends TableDiff {
  table: string;
  against: 'production' | 'the previous version';
  /** For a partitioned table, as ranges of labels. Only the periods that both sides have are compared. */
  periods?: { compared: string; onlyBefore: string; onlyAfter: string };
}

type PublishedSide = Side & TableVersion;

/** In a namespace, compares a node with production's. Outside one, with its previous version. It changes nothing. */
export async function diffNode(
  warehouse: ProjectWarehouse<Node>,
  given: string,
  { key, signal }: { key?: readonly string[]; signal: AbortSignal },
): Promise<NodeDiff> {
  const node = nodeNamed(warehouse.project, given);
  if (node.mirrors !== undefined && warehouse.project.publishers.has(node.mirrors))
    return diffNode(warehouse, node.mirrors, { key, signal });
  if (node.tables.length === 0)
    throw new UsageError(`${node.name} publishes no table. Compare the table that it reads.`);
  const table = node.tables.find((name) => name === given.toLowerCase()) ?? mainTable(node);
  const { before, after } = await findSides(warehouse, node, table, signal);
  const { periods, filter, by } = sharedPeriods(before, after);
  const chosen = key ?? (table === mainTable(node) ? uniqueKey(node, before, after) : []);
  // Audits judge each partition alone, so a key is unique only within one.
  const fullKey = chosen.length > 0 && by !== undefined ? [...chosen, by] : chosen;
  const narrowed = ({ query, columns }: Side): Side => ({
    columns,
    query: `select * from (${query}\n) t where ${filter}`,
  });
  const diff = await diffTables(narrowed(before), narrowed(after), fullKey, warehouse.sql({ signal }));
  const against = warehouse.namespace.name === undefined ? 'the previous version' : 'production';
  return { table, against, ...diff, periods };
}

async function findSides(
  warehouse: ProjectWarehouse<Node>,
  { name, noRollback }: Node,
  table: string,
  signal: AbortSignal,
): Promise<{ before: PublishedSide; after: PublishedSide }> {
  const sideOf = (version: Version | undefined, place: ProjectWarehouse, absence: string): PublishedSide => {
    const content = version?.tables[table];
    if (!content) throw new FarehouseError(`There is nothing to compare: ${table} ${absence}.`);
    return withQuery(content, createSegments(place, place.sql()));
  };
  const own = (await readState(warehouse, signal)).nodes[name];
  const { name: namespace } = warehouse.namespace;
  if (namespace === undefined) {
    const after = sideOf(own?.current, warehouse, 'has not been built');
    const previous = own && previousOf(own)?.version;
    const before = sideOf(previous, warehouse, 'has no earlier version');
    if (
      noRollback !== undefined &&
      previous?.definition === own?.current?.definition &&
      isRewritten(before, after)
    )
      throw new FarehouseError(
        `There is nothing to compare: the owner of ${table} has changed its files, and Farehouse keeps no copy of the earlier ones. Compare a node that reads it.`,
      );
    return { after, before };
  }
  const after = sideOf(own?.current, warehouse, `has not been built in the namespace ${namespace}`);
  const production = warehouse.production();
  try {
    const { current } = (await readState(production, signal)).nodes[name] ?? {};
    return { after, before: sideOf(current, production, 'has not been built in production') };
  } finally {
    await production.close();
  }
}

/** The periods of someone else's table are picked from it, and their column is made. */
function withQuery(table: TableVersion, segments: Segments): PublishedSide {
  if (table.inCatalog === undefined || !isPartitioned(table))
    return { ...table, query: viewQuery(table, segments) };
  const { by, every } = table.layout;
  const others = table.columns.filter(({ name }) => name.toLowerCase() !== by.toLowerCase());
  const columns = [...others, { name: by, type: periodType(every) }];
  const query = table.segments.length > 0 ? rowsOfPartitions(table, segments) : emptyTable(columns);
  return { ...table, columns, query };
}

/** Periods that only came or went leave the others as they were. */
function isRewritten(before: TableVersion, after: TableVersion): boolean {
  if (!isPartitioned(before) || !isPartitioned(after))
    return before.segments[0]?.id !== after.segments[0]?.id;
  const stamps = new Map(before.segments.map(({ partition }) => [partition.period, partition.stamp]));
  return after.segments.some(({ partition: { period, stamp } }) => (stamps.get(period) ?? stamp) !== stamp);
}

/** The key of the first `unique` audit whose columns both sides have. */
function uniqueKey({ audits }: Node, before: Side, after: Side): readonly string[] {
  const keys = audits.flatMap(({ unique }) => unique.map((entry) => [entry].flat()));
  return keys.find((key) => key.every((name) => columnNamed(before, name) && columnNamed(after, name))) ?? [];
}

function sharedPeriods(
  before: TableVersion,
  after: TableVersion,
): { periods?: NodeDiff['periods']; filter: string; by?: string } {
  if (!isPartitioned(before) || !isPartitioned(after)) return { filter: 'true' };
  const { by, every, zone } = after.layout;
  if (before.layout.by !== by || before.layout.every !== every || before.layout.zone !== zone)
    return { filter: 'true' };
  const periods = periodsOf(after.layout);
  const earlier = new Set(before.segments.map(({ partition }) => partition.period));
  const later = new Set(after.segments.map(({ partition }) => partition.period));
  const both = [...later].filter((period) => earlier.has(period));
  const start = (period: Period): string => periods.sqlStart(period).literal;
  const ranges = toSpans(both).map(
    ({ first, last }) => `${quoteIdentifier(by)} between ${start(first)} and ${start(last)}`,
  );
  return {
    by,
    filter: ranges.join(' or ') || 'false',
    periods: {
      compared: describePeriods(both, periods),
      onlyBefore: describePeriods(
        [...earlier].filter((period) => !later.has(period)),
        periods,
      ),
      onlyAfter: describePeriods(
        [...later].filter((period) => !earlier.has(period)),
        periods,
      ),
    },
  };
}
