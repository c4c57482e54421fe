import { FarehouseError } from '../errors.js';
import { quoteIdentifier, quoteString, quoteTable } from '../sql/quote.js';
import { StatementError } from '../sql/statement-error.js';
import type { Sql } from './sql.js';
import { segmentsOf } from './state.js';
import type { Version } from './version.js';
import type { Warehouse } from './warehouse.js';

/** The property that marks a view as made by Farehouse. Its value is the warehouse's root. */
export const OWNER_PROPERTY = 'farehouse.root';

/** What the server and HDFS hold, read once so that planning asks them nothing more. */
export interface Catalog {
  /** Public views, under the project's names. */
  views: Set<string>;
  /** The server's names of the databases that do not exist. */
  missingDatabases: Set<string>;
  segmentTables: Set<string>;
  segmentDirs: Set<string>;
}

export async function readCatalog(
  warehouse: Warehouse,
  databases: Iterable<string>,
  signal: AbortSignal,
): Promise<Catalog> {
  const { namespace } = warehouse;
  const sql = warehouse.sql({ signal });
  const missingDatabases = new Set<string>();
  const show = async (what: 'views' | 'tables', database: string): Promise<string[]> => {
    const names = await listNames(sql, what, database);
    if (!names) missingDatabases.add(database);
    return names ?? [];
  };
  // One after another: a second session would cost more than these statements do.
  const readMetastore = async (): Promise<Pick<Catalog, 'views' | 'segmentTables'>> => {
    const views = new Set<string>();
    for (const database of databases) {
      for (const view of await show('views', namespace.database(database))) views.add(`${database}.${view}`);
    }
    return { views, segmentTables: new Set(await show('tables', namespace.store)) };
  };
  const [metastore, segmentDirs] = await Promise.all([readMetastore(), listSegmentDirs(warehouse, signal)]);
  return { ...metastore, missingDatabases, segmentDirs };
}

/** The segments' tables and directories as they are now. */
export async function readSegments(
  warehouse: Warehouse,
  signal: AbortSignal,
): Promise<Pick<Catalog, 'segmentTables' | 'segmentDirs'>> {
  const [tables, segmentDirs] = await Promise.all([
    listNames(warehouse.sql({ signal }), 'tables', warehouse.namespace.store),
    listSegmentDirs(warehouse, signal),
  ]);
  return { segmentTables: new Set(tables), segmentDirs };
}

async function listSegmentDirs(warehouse: Warehouse, signal: AbortSignal): Promise<Set<string>> {
  return new Set((await warehouse.hdfs.list(warehouse.path('segments'), { signal })).map(({ name }) => name));
}

/** Undefined when the database does not exist. `tables` includes views. */
export async function listNames(
  sql: Sql,
  what: 'views' | 'tables',
  database: string,
): Promise<string[] | undefined> {
  try {
    const { rows } = await sql.query(`show ${what} in ${quoteIdentifier(database)}`);
    return rows.filter(([, , isTemporary]) => isTemporary !== true).map(([, name]) => String(name));
  } catch (error) {
    if (error instanceof StatementError && error.errorClass === 'SCHEMA_NOT_FOUND') return undefined;
    throw error;
  }
}

export async function createDatabases(sql: Sql, names: Iterable<string>): Promise<void> {
  for (const name of names) await sql.execute(`create database if not exists ${quoteIdentifier(name)}`);
}

/** Whether all of a version's segments and artifacts are still there. */
export function isIntact(catalog: Catalog, version: Version): boolean {
  return (
    segmentsOf(version).every(
      ({ id, table }) => catalog.segmentDirs.has(id) && catalog.segmentTables.has(table),
    ) && Object.values(version.artifacts).every((id) => catalog.segmentDirs.has(id))
  );
}

/** Whether a public name is free, or is a view that this warehouse made. Anything else is refused. */
export async function checkOwner(warehouse: Warehouse, sql: Sql, table: string): Promise<'free' | 'ours'> {
  const name = warehouse.namespace.table(table);
  let owner: unknown;
  try {
    const { rows } = await sql.query(
      `show tblproperties ${quoteTable(name)} (${quoteString(OWNER_PROPERTY)})`,
    );
    owner = rows[0]?.at(-1);
  } catch (error) {
    if (error instanceof StatementError && error.errorClass === 'TABLE_OR_VIEW_NOT_FOUND') return 'free';
    throw error;
  }
  if (owner === warehouse.namespace.root) return 'ours';
  throw new ForeignTableError(
    String(owner).startsWith('/')
      ? `${name} belongs to the Farehouse project at ${String(owner)}. Use another database, or --namespace.`
      : `${name} already exists and Farehouse did not make it, so it is left alone. Rename or drop it, or rename this file.`,
  );
}

export class ForeignTableError extends FarehouseError {}
