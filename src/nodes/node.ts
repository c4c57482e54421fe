import type { PeriodStart } from '../periods.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import type { Declaration, FileKind, NodeIdentity } from '../project/node.js';
import type { Lock } from '../warehouse/lock.js';
import type { AuditResult, Column, Version } from '../warehouse/version.js';
import type { Store } from '../warehouse/warehouse.js';
import type { AnalysisContext, NodeQuery, PeriodBounds, TableColumns } from './analysis.js';
import type { BuildContext, Built, FoundPeriod, FoundTable, Observed, PeriodQueries } from './build.js';

/** What a kind makes of one file. Planning, skipping, auditing and publishing are the same for all kinds. */
export interface NodeDefinition extends Declaration {
  /** Raised when a release changes the rows that this kind gives, so that older versions are built again. */
  revision: number;
  /** It works in a Livy batch and not in a Thrift session. Such nodes start together, to share one. */
  runsInBatch?: boolean;
  /** Its batch needs XGBoost in the cluster's Python, which `doctor` then tries. */
  needsXgboost?: boolean;
  /** What the report calls nodes of this kind, such as `SQL model`. By default, the kind's name. */
  kindLabel?: string;
  /** Its versions record a trained model and its scores, which a report's `models` block can show. */
  hasScores?: boolean;
  /** For a node that `load` fills: the files behind a version, in the order of loading. */
  filesOf?(version: Version): Promise<FileTally[]>;
  /** What to tell the user when the node has no data. */
  noDataHint?: string;
  /**
   * Runs before the node is planned, and never in a dry run: a source lands what arrived. It must check the lock
   * before it changes anything.
   */
  prepare?(context: PrepareContext): Promise<void>;
  /** What it depends on besides tables, such as landed files. Reads only, and must be quick. */
  observe?(warehouse: ProjectWarehouse, signal: AbortSignal, published?: Version): Promise<Observed>;
  /** Writes new segments. It publishes nothing. */
  build(context: BuildContext): Promise<Built>;
  /**
   * For a partitioned node, in the place of `build`. Without it, what `build` gives is split by the partition column.
   * `sample` is a period with which the query can be analysed.
   */
  openPeriods?(context: BuildContext, sample: PeriodStart): Promise<PeriodQueries>;
  /** For `check` and `test`: has Spark analyse its SQL, with no data. Without it, its columns are unknown to them. */
  analyse?(context: AnalysisContext): Promise<TableColumns>;
  /** For `test`: the query that gives its rows. A partitioned node is given a period. */
  query?(context: AnalysisContext, period: PeriodBounds | undefined): Promise<NodeQuery>;
  /**
   * For a node whose partitions someone else writes, in the place of `build`. `added` are the observed periods that
   * are to be published, and `kept` the columns of the partitions that stay.
   */
  openFound?(
    context: BuildContext,
    added: readonly FoundPeriod[],
    kept: readonly Column[],
  ): Promise<FoundTable>;
  /** It takes each partition of an input by itself, and so goes on when some of them failed. */
  takesAnyPeriods?: boolean;
  /** How many rows a version stands for, where those are not the rows of its main table. */
  rowsOf?(version: Version): number;
  /** Why no earlier version of it can be brought back. */
  noRollback?: string;
  /** The table whose rows it only hands on. It is rolled back with that table, and not by itself. */
  mirrors?: string;
  /** Before its namespace is dropped: deletes what it made for that namespace outside HDFS. */
  leaveNamespace?(warehouse: ProjectWarehouse, signal: AbortSignal): Promise<void>;
  /** Spark settings that it relies on whatever the profile says. They are no part of its fingerprint. */
  pinnedSpark?: Readonly<Record<string, string>>;
  /** Audits that only this kind knows. An edit to their `definition` has them judged again, with no build. */
  ownAudits?: {
    definition: unknown;
    judge(version: Pick<Version, 'details'>, replaced: Version | undefined): AuditResult[];
  };
  /**
   * Why a version of an earlier `revision` may hold wrong rows; undefined when it is known to be right, and stays.
   * Without this member, every such version is built again.
   */
  whyOutdated?(version: Version, observed: Observed | undefined): string | undefined;
  /** Before a rollback to `version` is committed: brings what the node keeps outside its versions in line. */
  restore?(version: Version, context: RestoreContext): Promise<void>;
  /** Mends what the node keeps outside its versions. Says what it did, if anything. */
  repair?(warehouse: ProjectWarehouse, signal: AbortSignal): Promise<string | undefined>;
}

export type Node = NodeDefinition & NodeIdentity;

/** How the rows of one loaded file add up. */
export interface FileTally {
  file: string;
  bytes: number;
  rows: number;
  rejects: number;
  /** Rejects by reason. */
  reasons: Readonly<Record<string, number>>;
  /** Why none of its rows is in the table. */
  heldBack?: string;
}

export interface PrepareContext {
  warehouse: ProjectWarehouse;
  signal: AbortSignal;
  lock: Pick<Lock, 'check'>;
  log: (line: string) => void;
  /** The published version, then the earlier ones that are still kept, newest first. */
  versions: readonly Version[];
  /** Whether the run takes in what has arrived in watched places. */
  watch: boolean;
}

export interface RestoreContext {
  warehouse: ProjectWarehouse;
  signal: AbortSignal;
  /** The version that the rollback replaces. */
  current: Version;
}

export interface NodeKind extends FileKind<NodeDefinition> {
  /** What it keeps for this name outside the versions, for `drop`. By then the node has left the project. */
  storageOf?(store: Store, name: string, signal: AbortSignal): Promise<NodeStorage | undefined>;
}

export interface NodeStorage {
  /** In HDFS. */
  paths: string[];
  /** Public names. */
  views: string[];
  /** What no run could make again, such as `3 loaded files`. */
  irreplaceable?: string;
}
