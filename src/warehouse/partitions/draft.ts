import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Period, Periods } from '../../periods.js';
import type { StateWriter } from '../state/state-writer.js';
import {
  byPeriod,
  type Column,
  type Partition,
  type PartitionedTable,
  type PartitionLayout,
  type PartitionSegment,
} from '../version.js';
import {
  addToStore,
  createStore,
  partitionId,
  periodsOf,
  storeValue,
  type StoreAccess,
  type StoreKey,
} from './store.js';
import { createPartitionView, listStores, publishedRows } from './view.js';

export type NewPartition = Omit<Partition, 'build'>;

export interface DraftOptions {
  /** The node, and its main table. */
  node: string;
  name: string;
  writer: StateWriter;
  /** The columns of the stores that new partitions go to, and their `USING` clause if it is not Parquet. */
  stored: { columns: Column[]; format?: string };
}

/** The next version of a partitioned table, while its partitions are built. No reader sees it until `finish` is published. */
export class PartitionDraft {
  readonly periods: Periods;
  readonly columns: Column[];
  layout: PartitionLayout;
  private readonly inCatalog: string | undefined;
  private readonly partitions: Map<Period, PartitionSegment>;
  private readonly expired: Map<Period, PartitionSegment>;
  /** Whether `layout.build` is a number that no published view includes yet. */
  private isBuildOpen = false;

  private constructor(
    private readonly access: StoreAccess,
    private readonly options: DraftOptions,
    start: PartitionedTable,
    private readonly registered: Map<string, StoreKey[]>,
  ) {
    this.periods = periodsOf(start.layout);
    this.columns = start.columns;
    this.layout = start.layout;
    this.inCatalog = start.inCatalog;
    this.partitions = byPeriod(start.segments);
    this.expired = byPeriod(start.expired);
  }

  /** `start` has the columns and the layout that the table is to have, and the partitions that it has so far. */
  static async open(
    access: StoreAccess,
    options: DraftOptions,
    start: PartitionedTable,
  ): Promise<PartitionDraft> {
    return new PartitionDraft(access, options, start, await listStores(access, start.layout));
  }

  get(period: Period): PartitionSegment | undefined {
    return this.partitions.get(period);
  }

  /** The rows that a new partition takes over from. An owner's partition may have been withdrawn in between. */
  rowsBefore(period: Period): number {
    const withdrawn = this.layout.isExternal ? this.expired.get(period) : undefined;
    return (this.get(period) ?? withdrawn)?.rows ?? 0;
  }

  /** In order. */
  all(): PartitionSegment[] {
    return inOrder(this.partitions);
  }

  /** The draft with just these partitions, which need not be part of it. */
  tableOf(segments: PartitionSegment[]): PartitionedTable {
    return { columns: this.columns, segments, layout: this.layout, inCatalog: this.inCatalog };
  }

  /** A query for all that it holds so far. */
  query(): string {
    return publishedRows(this.tableOf(this.all()), this.registered, this.access.segments);
  }

  /**
   * Registers partitions, so that they can be read and audited. They are not yet part of the draft.
   * `place` puts each period's files in the segment that is named for it.
   */
  async register(
    partitions: readonly NewPartition[],
    place: (targets: ReadonlyMap<Period, string>) => Promise<void>,
  ): Promise<PartitionSegment[]> {
    const store = await this.storeForNew();
    const build = await this.openBuild();
    const keyOf = ({ period }: NewPartition): StoreKey => ({
      value: storeValue(this.periods, period),
      build,
    });
    const segments = partitions.map((partition): PartitionSegment => {
      const id = partitionId(store, keyOf(partition), randomBytes(6).toString('hex'));
      return { id, table: store, rows: 0, partition: { ...partition, build } };
    });
    await place(new Map(segments.map(({ id, partition }) => [partition.period, id])));
    this.registered.get(store)?.push(...partitions.map(keyOf));
    if (this.inCatalog === undefined) await addToStore(this.access, store, this.periods, segments);
    return segments;
  }

  put(segment: PartitionSegment): void {
    this.remove(segment.partition.period);
    this.partitions.set(segment.partition.period, segment);
  }

  remove(period: Period): void {
    this.partitions.delete(period);
    this.expired.delete(period);
  }

  /** Takes a partition out, and remembers its stamp, so that what was built from it does not go stale. */
  expire(period: Period): void {
    const segment = this.partitions.get(period);
    if (!segment) return;
    this.partitions.delete(period);
    this.expired.set(period, { ...segment, files: undefined });
  }

  /** The table as it stands, with a view of its own. Partitions that are registered later are not in that view. */
  async finish(): Promise<PartitionedTable> {
    this.isBuildOpen = false;
    const segments = this.all();
    const inUse = new Set(segments.map(({ table }) => table));
    const stores = Object.entries(this.layout.stores).filter(([store]) => inUse.has(store));
    const layout = { ...this.layout, stores: Object.fromEntries(stores) };
    const expired = this.expired.size > 0 ? inOrder(this.expired) : undefined;
    const table = { columns: this.columns, segments, expired, layout };
    if (this.inCatalog !== undefined) return { ...table, inCatalog: this.inCatalog };
    return {
      ...table,
      facades: [await createPartitionView(this.access, this.options.name, table, this.registered)],
    };
  }

  /** A store's columns never change, since readers' sessions remember them. Other columns get another store. */
  private async storeForNew(): Promise<string> {
    const { name, stored } = this.options;
    const { stores, every, format } = this.layout;
    const fitting = Object.keys(stores).findLast((store) => isDeepStrictEqual(stores[store], stored.columns));
    if (fitting !== undefined && format === stored.format) return fitting;
    const store = await createStore(this.access, name, { ...stored, every });
    this.layout = { ...this.layout, format: stored.format, stores: { ...stores, [store]: stored.columns } };
    this.registered.set(store, []);
    return store;
  }

  /** The number is in the state before any partition has it, so that whoever comes after a crash passes it over. */
  private async openBuild(): Promise<number> {
    if (this.isBuildOpen) return this.layout.build;
    const { node, writer } = this.options;
    const { build: published, skipped } = this.layout;
    const keys = [...this.registered.values()].flat();
    const used = keys.reduce(
      (most, { build }) => Math.max(most, build),
      Math.max(published, writer.node(node).lastBuild ?? 0),
    );
    const unpublished = used > published && published > 0 ? [{ first: published + 1, last: used }] : [];
    writer.update(node, { lastBuild: used + 1 });
    await writer.save();
    this.layout = { ...this.layout, build: used + 1, skipped: [...skipped, ...unpublished] };
    this.isBuildOpen = true;
    return used + 1;
  }
}

function inOrder(partitions: ReadonlyMap<Period, PartitionSegment>): PartitionSegment[] {
  return [...partitions.values()].sort((a, b) => a.partition.period - b.partition.period);
}
