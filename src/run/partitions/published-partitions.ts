import { UsageError } from '../../errors.js';
import type { Node } from '../../nodes/node.js';
import { createPeriods, grainOf, type Period, type Periods, type Span } from '../../periods.js';
import { mainTable, type DeclaredNode } from '../../project/node.js';
import type { Partitioning } from '../../project/partitioning.js';
import { isTimeZone } from '../../time-zone.js';
import type { Catalog } from '../../warehouse/catalog.js';
import { hasItsFiles } from '../../warehouse/segment-files.js';
import {
  isPartitioned,
  type Basis,
  type PartitionedTable,
  type PartitionLayout,
  type Version,
} from '../../warehouse/version.js';
import type { Store } from '../../warehouse/warehouse.js';
import type { Plan } from '../plan/planner.js';
import type { RunOptions } from '../result.js';

export type PartitionedNode<N extends DeclaredNode = DeclaredNode> = N & { partitioning: Partitioning };

export function hasPartitions<N extends DeclaredNode>(node: N): node is PartitionedNode<N> {
  return node.partitioning !== undefined;
}

/** It has a query for each period. */
export type QueryNode = PartitionedNode<Node> & Required<Pick<Node, 'openPeriods'>>;

export function hasPeriodQueries(node: Node): node is QueryNode {
  return hasPartitions(node) && node.openPeriods !== undefined;
}

/** Someone else writes its partitions. */
export type FindingNode = PartitionedNode<Node> & Required<Pick<Node, 'openFound'>>;

export function findsPeriods(node: Node): node is FindingNode {
  return hasPartitions(node) && node.openFound !== undefined;
}

/** A rollback has gone back to before the node had partitions, and that version is to stay. */
export function isRolledBackPastPartitions({ isPinned, reason, published }: Plan): boolean {
  return isPinned && reason === undefined && !Object.values(published?.tables ?? {}).some(isPartitioned);
}

/** Periods are cut in the time zone of the node's session. */
export function periodsFor(
  { partitioning }: PartitionedNode,
  { settings }: Pick<Basis, 'settings'>,
): Periods {
  const zone = settings?.['spark.sql.session.timeZone'] ?? 'UTC';
  if (!isTimeZone(zone))
    throw new UsageError(
      `Periods cannot be cut in the time zone \`${zone}\`. Use a name such as America/Chicago, or an offset such as +08:00.`,
    );
  return createPeriods(partitioning.every, zone);
}

/** The partitions that a node has, in the layout that it now declares. Those of another grain do not count. */
export function startingTable(
  node: PartitionedNode,
  version: Version | undefined,
  { every, zone }: Periods,
  gaps: PartitionLayout['gaps'],
): PartitionedTable {
  const declared = { by: node.partitioning.by, every, zone, gaps, comments: node.columnDescriptions ?? {} };
  const table = version?.tables[mainTable(node)];
  // Partitions over someone else's files cannot stay beside those that a node writes itself.
  const isOfSameSort = (table?.layout?.isExternal ?? false) === 'openFound' in node;
  if (table && isPartitioned(table) && table.layout.every === every && isOfSameSort)
    return { ...table, layout: { ...table.layout, ...declared } };
  return { columns: [], segments: [], layout: { ...declared, stores: {}, build: 0, skipped: [] } };
}

/** The periods whose files or store are gone. */
export async function lostPeriods(
  store: Store,
  catalog: Catalog,
  table: PartitionedTable,
  signal: AbortSignal,
): Promise<Set<Period>> {
  const lost = new Set<Period>();
  for (const segment of table.segments) {
    const isListed = catalog.segmentDirs.has(segment.id) && catalog.segmentTables.has(segment.table);
    if (!isListed || !(await hasItsFiles(store, catalog, segment, signal)))
      lost.add(segment.partition.period);
  }
  return lost;
}

/** The periods that `--from` and `--to` name, whatever grain they are written in. */
export function namedPeriods(
  { from, to }: Pick<RunOptions, 'from' | 'to'>,
  periods: Periods,
): Span | undefined {
  if (from === undefined && to === undefined) return undefined;
  return {
    first: from === undefined ? -Infinity : periods.within(from).first,
    last: to === undefined ? Infinity : periods.within(to).last,
  };
}

/** Refuses a range that names no periods, or that no node could heed. It touches no service. */
export function checkRange(
  { from, to }: Pick<RunOptions, 'from' | 'to'>,
  nodes: readonly DeclaredNode[],
): void {
  for (const [flag, label] of Object.entries({ from, to })) {
    if (label === undefined) continue;
    if (!grainOf(label))
      throw new UsageError(
        `--${flag} ${label} is no period. Write a month as 2024-01, a day as 2024-01-31, or an hour as 2024-01-31T05.`,
      );
    if (!nodes.some(hasPartitions))
      throw new UsageError(`--${flag} would have no effect: none of the selected nodes is partitioned.`);
  }
  const span = namedPeriods({ from, to }, createPeriods('hour', 'UTC'));
  if (span && span.first > span.last) throw new UsageError(`--to ${to} is before --from ${from}.`);
}
