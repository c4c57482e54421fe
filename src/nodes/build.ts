import type { Period, PeriodStart } from '../periods.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import type { Lock } from '../warehouse/lock.js';
import type { Segments } from '../warehouse/segments.js';
import type { Sql } from '../warehouse/sql.js';
import type { Column, NewSegment, Partition, TableVersion, Version } from '../warehouse/version.js';

/** What a node may use while it builds. Whatever it writes and does not return is swept away. */
export interface BuildContext {
  warehouse: ProjectWarehouse;
  /** Has the node's Spark settings and the run's signal, and records each statement in the run's history. */
  sql: Sql;
  segments: Segments;
  signal: AbortSignal;
  /** For what takes effect outside the segments, which only the holder of the lock may change. */
  lock: Pick<Lock, 'check' | 'commit'>;
  run: string;
  /** The same for the same work, also after a crash. */
  fingerprint: string;
  /** `--force`: reuse nothing. */
  force: boolean;
  /** What `observe` returned for this fingerprint. */
  observed: Observed | undefined;
  /** The published version, unless its files or tables are gone. */
  previous: Version | undefined;
  /** Whether `previous` was built from the same definition and settings, by the same revision. */
  sameDefinition: boolean;
  /** The fingerprint's parts: for each table read, its version or listing. */
  inputs: Readonly<Record<string, string>>;
  /** The published version of the node that has this name or publishes this table. A deferred one has none. */
  versionOf: (name: string) => Version | undefined;
  /** A node's table as its readers see it, with its partitions if it has any. */
  tableOf: (name: string) => TableVersion | undefined;
  /** Replaces the node's line in the live display. */
  progress: (text: string) => void;
  /** Adds a line to the run's history. */
  log: (line: string) => void;
}

export interface Built {
  /** By public name. A table that is left out becomes empty if it was ever published. */
  tables: Record<string, { columns: Column[]; segments: NewSegment[]; inCatalog?: string }>;
  /** A label to the id of a directory from `segments.allocate`. */
  artifacts?: Record<string, string>;
  /** Why its tables are empty, such as too few rows for the method. A node that has had rows still meets its audits. */
  noData?: string;
  /** Publishes and lets dependants go on, but the run reports this and exits 1. */
  problem?: string;
  /** Shown after the node's row count, such as how the rows of the files add up. */
  message?: string;
  /** For a node that works through the periods of its input: the labels of those that it wrote and removed. */
  periods?: { built: string[]; removed: string[] };
  notes?: string[];
  details?: unknown;
}

export interface Observed {
  /** Joins the fingerprint. */
  stamp: string;
  /** Handed to `build`, so that it works on exactly what was stamped. */
  value?: unknown;
  /** Why it cannot be built. */
  refusal?: string;
  /** Why the published version cannot stay, whatever its fingerprint says. */
  lost?: string;
  /** What it waits for. It is left as it is, and so is all that reads it. */
  awaited?: string;
  /** Where it hands its rows on. */
  path?: string;
  /** For a node that has `openFound`. */
  periods?: FoundPeriod[];
  /** What it saw beside those periods and leaves out. */
  notes?: string[];
}

/** A period for which someone else has written files. */
export interface FoundPeriod extends Pick<Partition, 'location' | 'picked'> {
  label: string;
  /** The same for as long as its files are. */
  digest: string;
  isReady: boolean;
  /** Why it cannot be published, as its listing shows. */
  fault?: string;
}

/** How the files of found periods are read. */
export interface FoundTable {
  columns: Column[];
  /** The columns of the table over the files, its `USING` clause, and the SQL for columns that it does not have. */
  stored: { columns: Column[]; format?: string; expressions?: Record<string, string> };
  /** The name of someone else's table that already holds them. */
  inCatalog?: string;
  /** By label: what is wrong with those that cannot be read. */
  findUnreadable(periods: readonly FoundPeriod[]): Promise<Map<string, string>>;
}

/** The queries of a node that builds each period by itself. */
export interface PeriodQueries {
  /** With the partition column last. */
  columns: Column[];
  /** `earlier` gives a query for the node's own partitions so far, published or not. */
  select(period: { start: PeriodStart; end: PeriodStart }, earlier: () => string): string;
  /**
   * Set when one scan can serve many periods, each reading its input in the same way. The query gives each row with
   * the number of its period last.
   */
  selectMany?: (periods: readonly { start: PeriodStart; end: PeriodStart; number: Period }[]) => string;
  /** Puts the server's error at the user's line. */
  explain(error: unknown): unknown;
}
