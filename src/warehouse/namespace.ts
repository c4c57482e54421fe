import { createHash } from 'node:crypto';
import { UsageError } from '../errors.js';

/** The names and paths of one copy of a project on a cluster. */
export interface Namespace {
  /** Undefined for the project's main copy. */
  name: string | undefined;
  /** Its directory in HDFS: `${root}` in migrations. */
  root: string;
  /** The database that holds its segments' tables. */
  store: string;
  /** The server's name for a database. Only the project's own databases are renamed, and not for a shared `table`. */
  database(name: string, table?: string): string;
  /** The server's name for `db.table`, unquoted. */
  table(name: string): string;
}

export function createNamespace(
  name: string | undefined,
  projectRoot: string,
  databases: ReadonlySet<string>,
  shared: ReadonlySet<string> = new Set(),
): Namespace {
  if (name !== undefined && !/^[a-z][a-z0-9_]{0,47}$/.test(name)) {
    throw new UsageError(
      `The namespace \`${name}\` must begin with a letter and have at most 48 lower-case letters, digits and \`_\`.`,
    );
  }
  const prefix = name === undefined ? '' : `${name}_`;
  const root = name === undefined ? projectRoot : `${projectRoot}/namespaces/${name}`;
  const database = (given: string, table?: string): string =>
    databases.has(given.toLowerCase()) && !shared.has(`${given}.${table ?? ''}`.toLowerCase())
      ? prefix + given
      : given;
  return {
    name,
    root,
    // Named after the root, so that two projects on one cluster never sweep each other's tables.
    store: `${prefix}farehouse_${createHash('sha256').update(root).digest('hex').slice(0, 8)}`,
    database,
    table: (given) => given.replace(/^[^.]+(?=\.(.*))/, database),
  };
}
