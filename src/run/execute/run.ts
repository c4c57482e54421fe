import type { Node } from '../../nodes/node.js';
import type { Period } from '../../periods.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import type { LazyLock } from '../../warehouse/lock.js';
import type { Publisher } from '../../warehouse/publish.js';
import type { SparkSettings } from '../../warehouse/result-settings.js';
import type { Segments } from '../../warehouse/segments.js';
import type { Sql } from '../../warehouse/sql.js';
import type { Version } from '../../warehouse/version.js';
import type { Deferral } from '../defer/deferral.js';
import type { Planner } from '../plan/planner.js';
import type { NodeResult, RunEvent, RunOptions } from '../result.js';

/** What the nodes of one run share. */
export interface Run extends Publisher {
  warehouse: ProjectWarehouse<Node>;
  /** Not taken until the run finds something to do. */
  lock: LazyLock;
  id: string;
  planner: Planner;
  options: RunOptions;
  deferral: Deferral | undefined;
  /** The version of a node that its readers see: production's, if it is deferred. */
  publishedOf: (name: string) => Version | undefined;
  /** An ancestor of the node that has no data, if it has one. */
  ancestorWithoutData: (name: string) => string | undefined;
  /** By node: the periods that failed or were blocked in this run. */
  heldUp: Map<string, readonly Period[]>;
  emit: (event: RunEvent) => void;
}

/** One node's part of a run. Its statements and log lines go into the run's history. */
export interface NodeRun {
  run: Run;
  node: Node;
  /** Has the node's Spark settings and the run's signal. Like the others, it takes the lock before a statement. */
  sql: Sql;
  /** The same, with some settings over the node's. */
  sqlWith: (spark: SparkSettings) => Sql;
  /** Has no signal: once a version is committed, Ctrl-C lets its views be switched. */
  ddl: Sql;
  segments: Segments;
  log: (line: string) => void;
  progress: (text: string) => void;
}

export type Outcome = Omit<NodeResult, 'name' | 'kind' | 'seconds'>;
