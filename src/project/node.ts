import type { BuildContext, Built, Observed } from '../warehouse/build.js';
import type { Warehouse } from '../warehouse/warehouse.js';
import type { Audits } from './audits.js';
import type { SourceFile } from './source-file.js';
import type { Variables, Vars } from './variables.js';

export type NodeKindName = 'source' | 'model' | 'anova' | 'ml';

/** A table that a node reads, and where its file says so. */
export interface Read {
  /** `db.table` in lower case, as the project spells it. */
  table: string;
  /** Offset in the node's file. */
  offset: number;
}

/** What a kind makes of one file. Planning, skipping, auditing and publishing are the same for all kinds. */
export interface NodeDefinition {
  description?: string;
  tags: readonly string[];
  /** Column name to its description. */
  columnDescriptions?: Readonly<Record<string, string>>;
  /** The `db.table` names it publishes. The first is its main table: the one counted and audited. */
  tables: readonly string[];
  /** Tables it reads. A node's own name stands for the node, even when it has no table of that name. */
  reads: readonly Read[];
  /** JSON of all that decides its output, with variables filled in. The audits are added to it. */
  definition: unknown;
  /** Why it must be rebuilt on every run, if it must. */
  volatile?: string;
  audits: Audits;
  /** Spark settings for this node alone. */
  spark: Readonly<Record<string, string>>;
  /** Runs under the lock before the node is planned, and never in a dry run: a source lands what arrived. */
  prepare?(warehouse: Warehouse, signal: AbortSignal, log: (line: string) => void): Promise<void>;
  /** What it depends on besides tables, such as landed files. Reads only, and must be quick. */
  observe?(warehouse: Warehouse, signal: AbortSignal): Promise<Observed>;
  /** Writes new segments. It publishes nothing. */
  build(context: BuildContext): Promise<Built>;
}

export interface Node extends NodeDefinition {
  kind: NodeKindName;
  /** `db.name` */
  name: string;
  database: string;
  file: SourceFile;
  /** The variables that its file uses. */
  vars: Vars;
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

export interface NodeKind {
  name: NodeKindName;
  /** How its files' names end, such as `.source.yaml`. */
  suffix: string;
  /** Validates a file, and throws a `UsageError` that gives the line. Every command calls it, so it imports little. */
  define(input: NodeFile): NodeDefinition;
}
