import type { DeclaredNode } from './node.js';
import type { Settings } from './settings.js';
import type { SourceFile } from './source-file.js';
import type { Vars } from './variables.js';

/** A project's files, validated. Loading one touches no service. */
export interface Project<N extends DeclaredNode = DeclaredNode> {
  /** An absolute path. */
  dir: string;
  settings: Settings;
  /** The project's `vars`, with `--var` applied. */
  vars: Vars;
  /** The folders under `hql/`, and the databases that migrations create. A namespace renames these. */
  databases: ReadonlySet<string>;
  /** The names of the kinds that its nodes may have. */
  kinds: readonly string[];
  /** By name. Each node comes after those it depends on. */
  nodes: ReadonlyMap<string, N>;
  /** The node that publishes each table. */
  publishers: ReadonlyMap<string, N>;
  /** The names of the nodes that each node reads. */
  parents: ReadonlyMap<string, readonly string[]>;
  /** `migrations/*.hql`, sorted by file name. */
  migrations: readonly SourceFile[];
  /** The views that the migrations leave, each with the tables that it reads, through other views too. */
  views: ReadonlyMap<string, readonly string[]>;
  /** About what the files say that has no effect, or not the one that it seems to have. Each names its place. */
  warnings: readonly string[];
  /** The `<name>.test.yaml` files. They are read by the commands that use them. */
  tests: readonly SourceFile[];
  /** Each database's `report.yaml`. */
  reports: ReadonlyMap<string, SourceFile>;
}
