export interface Column {
  name: string;
  /** As in DDL: `decimal(10,2)`, `array<string>`. */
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
}

/** A segment whose rows may still be uncounted: the audit query counts those of the main table. */
export type NewSegment = Omit<Segment, 'rows'> & { rows?: number };

/** The rows behind one public name: the union of its segments. With no segment it is empty. */
export interface TableVersion {
  /** The public columns. A segment may hold more. */
  columns: Column[];
  segments: Segment[];
}

/** One immutable result of a node. */
export interface Version {
  id: string;
  fingerprint: string;
  /** The parts of the fingerprint, so that a plan can say which one changed. */
  inputs: Record<string, string>;
  /** The hash of the node's definition. */
  definition: string;
  /** The variables that it was built with. */
  vars: Record<string, unknown>;
  run: string;
  /** ISO time. */
  builtAt: string;
  /** By public name, `db.table`. */
  tables: Record<string, TableVersion>;
  /** Directories that are not tables, such as a trained model: a label to the directory's id. */
  artifacts: Record<string, string>;
  audits: AuditResult[];
  /** Why it has no rows. */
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
