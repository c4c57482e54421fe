import type * as z from 'zod';
import type { Audits } from './audits.js';
import type { Partitioning } from './partitioning.js';
import type { SourceFile } from './source-file.js';
import type { Variables, Vars } from './variables.js';

/** A table that a node reads, and where its file says so. */
export interface Read {
  /** `db.table` in lower case, as the project spells it. */
  table: string;
  /** Offset in the node's file. */
  offset: number;
  /** The CTEs of its statement, one of which a missing table may be a misspelling of. */
  ctes?: readonly string[];
  /** An audit reads it. It decides no row, so a change in it has the node audited again and not built. */
  forAudit?: boolean;
}

/** What a node's file declares. */
export interface Declaration {
  description?: string;
  tags: readonly string[];
  /** Column name to its description. */
  columnDescriptions?: Readonly<Record<string, string>>;
  /** The `db.table` names it publishes. The first is its main table: the one counted and audited. */
  tables: readonly string[];
  /** Tables it reads. A node's own name stands for the node, even when it has no table of that name. */
  reads: readonly Read[];
  /** JSON of all that decides its rows and of nothing else, with variables filled in. */
  definition: unknown;
  /**
   * `definition` as it was hashed into format 1 of the state, where that differs. A version stored then is up to
   * date only while this is the same to the byte.
   */
  definitionInFormat1?: unknown;
  /** Why it must be rebuilt on every run, if it must. */
  volatile?: string;
  /** About what its file says to no effect, once it is known which tables the project's nodes publish. */
  warnings?(isNodeTable: (table: string) => boolean): string[];
  /** Set when its main table is built and published period by period. */
  partitioning?: Partitioning;
  /** Its table is someone else's, and is already in the catalog. No namespace renames it. */
  isInCatalog?: boolean;
  /** A folder or file outside the warehouse that it reads or writes, and that no other node may write in. */
  place?: { path: string; isLocal?: boolean };
  audits: Audits;
  /** Spark settings for this node alone. */
  spark: Readonly<Record<string, string>>;
}

/** What the project knows of a node, whatever its kind. */
export interface NodeIdentity {
  kind: string;
  /** `db.name` */
  name: string;
  database: string;
  file: SourceFile;
  /** The variables that its file uses. */
  vars: Vars;
  /** The `checks` among its audits. */
  checks: {
    /** With variables filled in. */
    sql: string[];
    areRowByRow: boolean;
    /** Why they must run on every run, if they must. */
    volatile?: string;
  };
}

export type DeclaredNode = Declaration & NodeIdentity;

/** The table that is counted and audited. */
export function mainTable({ name, tables }: DeclaredNode): string {
  return tables[0] ?? name;
}

export interface NodeFile {
  /** `db.name` */
  name: string;
  database: string;
  file: SourceFile;
  variables: Variables;
  /** The project's directory. */
  dir: string;
  databases: ReadonlySet<string>;
}

/** How the files of one kind are read. */
export interface FileKind<D extends Declaration> {
  name: string;
  /** How its files' names end, such as `.source.yaml`. */
  suffix: string;
  /** Another ending that means the same. */
  otherSuffix?: string;
  /** What its YAML files are validated with, for an editor. */
  schema?: z.ZodType;
  /** Validates a file, and throws a `UsageError` that gives the line. Every command calls it, so it imports little. */
  define(input: NodeFile): D;
}
