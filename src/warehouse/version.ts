import type { Grain, Period, Span } from '../periods.js';

export interface Column {
  name: string;
  /** As `describe` gives it: `decimal(10,2)`, `array<string>`. */
  type: string;
}

/** A Parquet directory that is written once, and the external table over it. */
export interface Segment {
  /** Its directory's name. */
  id: string;
  /** Its table's name in the warehouse's own database. */
  table: string;
  rows: number;
  /** The segment of the input that an incremental model made it from. */
  origin?: string;
  /** Its directory as it was written, so that a later run can tell whether files have gone. */
  files?: { bytes: number; modified: number };
  /** In a partitioned table each segment is one period, and `table` is the store that it is registered in. */
  partition?: Partition;
  /** Where `table` is a view of someone else's files: the table over them. The segment's directory is empty. */
  reads?: string;
}

export interface Partition {
  period: Period;
  /** With the period, its key in the store. */
  build: number;
  /** Of all that decided its rows. */
  fingerprint: string;
  /** What its readers' fingerprints hold of it: 12 hexadecimal digits. */
  stamp: string;
  /** Where its files are, if that is not the segment's directory. */
  location?: string;
  /** In a table that is `inCatalog`: the condition that picks its rows, and its partitions' names and folders there. */
  picked?: { where: string; names: string[]; folders: string[] };
}

export type PartitionSegment = Segment & { partition: Partition };

export interface PartitionLayout {
  by: string;
  every: Grain;
  zone: string;
  /** What a period without a partition means to a reader: that it has no rows, or that it is yet to come. */
  gaps: 'empty' | 'missing';
  /** The periods before it are empty. */
  first?: Period;
  /** The periods before it have fallen away. */
  keptFrom?: Period;
  /** The columns of each store. */
  stores: Record<string, Column[]>;
  /** The `USING` clause of the newest store, if it is not Parquet. */
  format?: string;
  /** By column: the SQL that gives it, where the stores hold lines of text. */
  expressions?: Record<string, string>;
  /** Someone else writes its files. An expired partition from `keptFrom` on is one that they may bring back. */
  isExternal?: boolean;
  /** The columns' descriptions. */
  comments: Readonly<Record<string, string>>;
  /** The newest build that it includes, and earlier ones that were never published. */
  build: number;
  skipped: Span[];
  /** By period: the fingerprint that it should have and does not, because it failed or was not reached. */
  unsettled?: Record<string, string>;
  /** By period: the fingerprint whose rows were rolled back, and for which it stays as it is. */
  pins?: Record<string, string>;
}

/** A segment whose rows may still be uncounted: the audit query counts those of the main table. */
export type NewSegment = Omit<Segment, 'rows'> & { rows?: number };

/** The rows behind one public name: the union of its segments. With no segment it is empty. */
export interface TableVersion {
  /** The public columns. A segment may hold more. */
  columns: Column[];
  segments: Segment[];
  /** What the public view reads in place of the first segments' own tables. */
  facades?: Facade[];
  /** Set for a partitioned table. Its one facade is the view that picks its partitions from their stores. */
  layout?: PartitionLayout;
  /** Partitions that have fallen away. Their files are gone, and their stamps still count. */
  expired?: Segment[];
  /** Its name, if it is someone else's table, which is read as it is. It then has no public view. */
  inCatalog?: string;
}

/** Its segments are in the order of their periods. */
export interface PartitionedTable extends TableVersion {
  segments: PartitionSegment[];
  layout: PartitionLayout;
  expired?: PartitionSegment[];
}

export function isPartitioned(table: TableVersion): table is PartitionedTable {
  return table.layout !== undefined;
}

export function byPeriod(segments: readonly PartitionSegment[] = []): Map<Period, PartitionSegment> {
  return new Map(segments.map((segment) => [segment.partition.period, segment]));
}

/** A second table over a segment's files, with just the public columns and their comments. */
export interface Facade {
  table: string;
  /** A hash of its directory, columns and comments. */
  key: string;
}

/** All that decides a version's rows. Its fingerprint is the hash of this. */
export interface Basis {
  /** The hash of the node's definition. */
  definition: string;
  /** That of the node's kind. Absent from a version that was stored in format 1. */
  revision?: number;
  /** The Spark settings that can change rows, where they differ from the defaults. */
  settings?: Record<string, string>;
  /** For each table that it read, the stamp that the table had. */
  inputs: Record<string, string>;
}

/** One immutable result of a node. */
export interface Version extends Basis {
  id: string;
  /** The id of an earlier version that has the same rows, if one has. */
  sameRowsAs?: string;
  fingerprint: string;
  /** The fingerprint of the keys that decide which periods it has, and no row in them. */
  extent?: string;
  /** The variables that it was built with. */
  vars: Record<string, unknown>;
  run: string;
  /** ISO time. */
  builtAt: string;
  /** By public name, `db.table`. */
  tables: Record<string, TableVersion>;
  /** The main table as its node built it, when that was then split into partitions. */
  unsplit?: TableVersion;
  /** Directories that are not tables, such as a trained model: a label to the directory's id. */
  artifacts: Record<string, string>;
  audits: AuditResult[];
  /** The fingerprint of the audits that gave those results, and of the tables that they read. */
  audited?: string;
  /** Why it has no rows. Only a node that has never had any has this. */
  noData?: string;
  /** What the user should know about it, such as a dropped feature. */
  notes: string[];
  /** Small JSON that only the node's kind reads. */
  details?: unknown;
}

export interface AuditResult {
  /** Such as `not_null(fare)`. */
  name: string;
  severity: 'error' | 'warn';
  passed: boolean;
  /** What was found, when it did not pass. */
  message?: string;
}

export function rowsOf(table: TableVersion | undefined): number {
  return table?.segments.reduce((sum, segment) => sum + segment.rows, 0) ?? 0;
}

/** The `noData` of a node that has no period yet, though no input lacks data. The state holds these very words. */
export const NO_PERIOD_DUE = 'none of its periods is due yet';

/** The status of a version that has no rows. */
export function emptyStatusOf(version: Version | undefined): 'waiting' | 'no-data' {
  return version?.noData === NO_PERIOD_DUE ? 'waiting' : 'no-data';
}

/** What a reader's fingerprint holds of a version: the same for as long as the rows are. */
export function stampOf(version: Version): string {
  return version.sameRowsAs ?? version.id;
}

/** The public views that a version has. */
export function viewsOf(version: Version | undefined): string[] {
  const tables = Object.entries(version?.tables ?? {});
  return tables.filter(([, { inCatalog }]) => inCatalog === undefined).map(([name]) => name);
}

function tablesOf({ tables, unsplit }: Version): TableVersion[] {
  return [...Object.values(tables), ...(unsplit ? [unsplit] : [])];
}

export function segmentsOf(version: Version): Segment[] {
  return ([] as Segment[]).concat(...tablesOf(version).map(({ segments }) => segments));
}

/** The tables in the warehouse's own database that a version needs. */
export function storedTablesOf(version: Version): string[] {
  // Thousands of partitions share a few stores.
  const names = new Set<string>();
  for (const { segments, facades = [] } of tablesOf(version)) {
    for (const { table, reads } of segments) names.add(table).add(reads ?? table);
    for (const { table } of facades) names.add(table);
  }
  return [...names];
}

/** The directories among the segments that a version needs. */
export function directoriesOf(version: Version): string[] {
  return [...segmentsOf(version).map(({ id }) => id), ...Object.values(version.artifacts)];
}

/** The failed audits and the notes, as they are shown. */
export function warningsOf({ audits, notes }: Version): string[] {
  const failed = audits.filter(({ passed }) => !passed);
  return [...failed.map(({ name, message }) => `audit ${name}: ${message}`), ...notes];
}
