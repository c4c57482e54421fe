import type { PeriodStart } from '../periods.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import type { DatabaseNames } from '../sql/rename-databases.js';
import type { Sql } from '../warehouse/sql.js';
import type { Column } from '../warehouse/version.js';

/** What a node may use to have Spark look at its SQL. It must read no rows and write nothing. */
export interface AnalysisContext {
  warehouse: ProjectWarehouse;
  /** Has the node's Spark settings. */
  sql: Sql;
  signal: AbortSignal;
  /** For rendering SQL: it puts a stand-in in the place of each table that the node reads. */
  names: DatabaseNames;
  /** The columns that a table which the node reads would have. */
  columnsOf: (table: string) => readonly Column[];
  /** Records a problem, as `describeAt` words it, that leaves the node's own columns known. Any other is thrown. */
  report: (problem: string) => void;
}

/** The columns of each table that a node would publish. A table is left out if only a build can tell. */
export type TableColumns = Record<string, readonly Column[]>;

/** One query that gives a node's rows, or those of one of its periods. */
export interface NodeQuery {
  text: string;
  /** Puts the server's error at the user's line. */
  explain(error: unknown): unknown;
}

export interface PeriodBounds {
  start: PeriodStart;
  end: PeriodStart;
}
