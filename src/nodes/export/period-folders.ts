import pLimit from 'p-limit';
import { hash } from '../../hash.js';
import { describePeriods, periodNumberSql, type Periods } from '../../periods.js';
import { quoteIdentifier } from '../../sql/quote.js';
import { periodsOf } from '../../warehouse/partitions/store.js';
import { rowsOfPartitions } from '../../warehouse/partitions/view.js';
import type { Column, PartitionedTable, PartitionSegment } from '../../warehouse/version.js';
import type { BuildContext, Built } from '../build.js';
import type { Export } from './export-spec.js';
import { MARKER, SUCCESS, type Folder, type Marker } from './marker.js';
import { prepareReplacement, type Staged } from './replace-folder.js';
import type { Staging } from './staging.js';
import { writeRows } from './write-rows.js';

interface Access {
  staging: Staging;
  context: BuildContext;
  /** Throws unless the folder is absent, or is the export's own. */
  requireOurs: (folder: string) => Promise<Folder>;
}

type Written = NonNullable<Built['periods']>;
/** By a folder's name: what it was written from. */
type Stamps = Map<string, string | undefined>;

const PERIODS_PER_STATEMENT = 100;

/** The export of a partitioned table: a folder for each period, as Hive would lay it out. */
export class PeriodFolders {
  private readonly periods: Periods;
  /** The partition column is in the folders' names, and not in the files. */
  private readonly columns: Column[];
  private readonly limit = pLimit(8);

  constructor(
    private readonly spec: Export,
    private readonly table: PartitionedTable,
    private readonly access: Access,
  ) {
    this.periods = periodsOf(table.layout);
    this.columns = table.columns.filter(({ name }) => name.toLowerCase() !== table.layout.by.toLowerCase());
  }

  /** Makes the whole export in a place of the staging. */
  async create(place: string, id: string): Promise<Written> {
    const { segments } = this.table;
    const { warehouse, signal } = this.access.context;
    for (const batch of inBatches(segments))
      await this.fill(batch, (segment) => Promise.resolve(`${place}/${this.nameOf(segment)}`));
    const stamps = new Map(segments.map((segment) => [this.nameOf(segment), this.stampOf(segment)]));
    await warehouse.hdfs.mkdirs(place, { signal });
    await warehouse.hdfs.write(`${place}/${MARKER}`, await this.markerOf(place, stamps, id), { signal });
    await warehouse.hdfs.write(`${place}/${SUCCESS}`, '', { signal });
    return { built: segments.map((segment) => this.labelOf(segment)), removed: [] };
  }

  /** Replaces the folders that differ from the table. Those of periods that have fallen away from it stay. */
  async update(path: string, { stamps }: Folder, id: string): Promise<Written> {
    const { segments, expired = [] } = this.table;
    const { force, previous, sameDefinition } = this.access.context;
    const isRedefined = previous !== undefined && !sameDefinition;
    const changed = segments.filter(
      (segment) => force || isRedefined || stamps.get(this.nameOf(segment)) !== this.stampOf(segment),
    );
    const wanted = new Set([...segments, ...expired].map((segment) => this.nameOf(segment)));
    const unwanted = [...stamps.keys()].filter((name) => !wanted.has(name));

    for (const batch of inBatches(changed)) {
      await this.replace(path, batch);
      for (const segment of batch) stamps.set(this.nameOf(segment), this.stampOf(segment));
      await this.put(`${path}/${MARKER}`, await this.markerOf(path, stamps));
    }
    if (unwanted.length > 0) await this.takeAway([SUCCESS, ...unwanted].map((name) => `${path}/${name}`));
    await this.put(`${path}/${MARKER}`, await this.markerOf(path, stamps, id));
    await this.put(`${path}/${SUCCESS}`, '');
    const removed = unwanted.map((name) => decodeURIComponent(name.replace(/^.*?=/, '')));
    return { built: changed.map((segment) => this.labelOf(segment)), removed };
  }

  private async replace(path: string, batch: readonly PartitionSegment[]): Promise<void> {
    const { staging, context, requireOurs } = this.access;
    const filled = await this.fill(batch, () => staging.newPlace());
    const replacements = await this.limit.map(filled, async ({ segment, staged }) => {
      const folder = `${path}/${this.nameOf(segment)}`;
      return prepareReplacement(context.warehouse.hdfs, staged, folder, (await requireOurs(folder)).marker);
    });
    await this.takeAway([`${path}/${SUCCESS}`]);
    await context.lock.check();
    for (const replace of replacements) await replace();
  }

  /** Writes these periods with one statement, each to a folder of the staging. */
  private async fill(
    batch: readonly PartitionSegment[],
    placeFor: (segment: PartitionSegment) => Promise<string>,
  ): Promise<{ segment: PartitionSegment; staged: Staged }[]> {
    const { spec, table, columns } = this;
    const { staging, context } = this.access;
    const groups = new Map(batch.map(({ partition, rows }) => [partition.period, rows]));
    context.progress(describePeriods([...groups.keys()], this.periods));
    const query = rowsOfPartitions({ ...table, segments: [...batch] }, context.segments);
    const groupBy = periodNumberSql(table.layout.every, quoteIdentifier(table.layout.by));
    const files = await writeRows(spec, { query, columns, groupBy, groups }, context);
    const marker = { format: 1, root: context.warehouse.namespace.root } as const;
    return this.limit.map(batch, async (segment) => {
      const place = await placeFor(segment);
      const staged = await staging.fill(
        place,
        files.get(segment.partition.period) ?? [],
        spec.format,
        marker,
      );
      return { segment, staged };
    });
  }

  private async markerOf(path: string, stamps: Stamps, id?: string): Promise<string> {
    const { warehouse, signal } = this.access.context;
    const entries = await warehouse.hdfs.list(path, { signal });
    const folders = entries
      .filter(({ name }) => stamps.has(name))
      .map(({ name, modified }) => [name, { stamp: stamps.get(name) ?? 'unknown', modified }] as const);
    const marker: Marker = {
      format: 1,
      root: warehouse.namespace.root,
      id,
      files: {},
      folders: Object.fromEntries(folders),
    };
    return JSON.stringify(marker);
  }

  private async put(file: string, text: string): Promise<void> {
    const { staging, context } = this.access;
    const { warehouse, signal, lock } = context;
    const place = await staging.newPlace();
    await warehouse.hdfs.write(place, text, { signal });
    await lock.check();
    await warehouse.hdfs.rename(place, file, { overwrite: true });
  }

  private async takeAway(paths: readonly string[]): Promise<void> {
    const { staging, context } = this.access;
    const { warehouse, signal, lock } = context;
    for (const path of paths) {
      if (!(await warehouse.hdfs.stat(path, { signal }))) continue;
      const place = await staging.newPlace();
      await lock.check();
      await warehouse.hdfs.rename(path, place);
    }
  }

  private labelOf({ partition }: PartitionSegment): string {
    return this.periods.label(partition.period);
  }

  /** HDFS allows no colon in a name. */
  private nameOf(segment: PartitionSegment): string {
    return `${this.table.layout.by}=${this.labelOf(segment).replace(':', '%3A')}`;
  }

  private stampOf({ partition }: PartitionSegment): string {
    return hash([this.spec.table, this.spec.format, this.columns, partition.stamp]).slice(0, 12);
  }
}

function inBatches<T>(list: readonly T[]): T[][] {
  const count = Math.ceil(list.length / PERIODS_PER_STATEMENT);
  return Array.from({ length: count }, (_, at) =>
    list.slice(at * PERIODS_PER_STATEMENT, (at + 1) * PERIODS_PER_STATEMENT),
  );
}
