import { FarehouseError } from '../errors.js';
import { quoteIdentifier, quoteString, quoteTable } from '../sql/quote.js';
import { StatementError } from '../sql/statement-error.js';
import type { Namespace } from './namespace.js';
import type { Sql } from './sql.js';
import { directoriesOf, segmentsOf, storedTablesOf, type Version } from './version.js';
import type { Store, Warehouse } from './warehouse.js';

/** The property that marks a view or a database as made by Farehouse. Its value is the warehouse's root. */
export const OWNER_PROPERTY = 'farehouse.root';

export function ownerProperty({ root }: Namespace): string {
  return `(${quoteString(OWNER_PROPERTY)} = ${quoteString(root)})`;
}

/** The segments' tables and directories, whether a version lists them or not. */
export interface StoredSegments {
  segmentTables: Set<string>;
  segmentDirs: Set<string>;
  /** When each of those directories last gained or lost a file. */
  segmentTimes: Map<string, number>;
}

/** What the server and HDFS hold, read once so that planning asks them nothing more. */
export interface Catalog extends StoredSegments {
  /** Public views, under the project's names. */
  views: Set<string>;
  /** The server's names of the databases that do not exist. */
  missingDatabases: Set<string>;
}

type CatalogAccess = Store & Pick<Warehouse, 'namespace' | 'sql'>;

export async function readCatalog(
  warehouse: CatalogAccess,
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
  const [metastore, dirs] = await Promise.all([readMetastore(), listSegmentDirs(warehouse, signal)]);
  return { ...metastore, ...dirs, missingDatabases };
}

export async function readSegments(warehouse: CatalogAccess, signal: AbortSignal): Promise<StoredSegments> {
  const [tables, dirs] = await Promise.all([
    listNames(warehouse.sql({ signal }), 'tables', warehouse.namespace.store),
    listSegmentDirs(warehouse, signal),
  ]);
  return { ...dirs, segmentTables: new Set(tables) };
}

async function listSegmentDirs(
  store: Store,
  signal: AbortSignal,
): Promise<Omit<StoredSegments, 'segmentTables'>> {
  const entries = await store.hdfs.list(store.path('segments'), { signal });
  const segmentTimes = new Map(entries.map(({ name, modified }) => [name, modified]));
  return { segmentDirs: new Set(segmentTimes.keys()), segmentTimes };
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

/** Each is marked, so that dropping a namespace can tell it from one that someone else made. */
export async function createDatabases(
  sql: Sql,
  namespace: Namespace,
  names: Iterable<string>,
): Promise<void> {
  for (const name of names)
    await sql.execute(
      `create database if not exists ${quoteIdentifier(name)} with dbproperties ${ownerProperty(namespace)}`,
    );
}

export async function isOwnDatabase(sql: Sql, { root }: Namespace, name: string): Promise<boolean> {
  const { rows } = await sql.query(`describe database extended ${quoteIdentifier(name)}`);
  return rows.some(
    ([key, value]) => key === 'Properties' && String(value).includes(`(${OWNER_PROPERTY},${root})`),
  );
}

/** Whether all of a version's tables and directories are still there. */
export function isListed(catalog: Catalog, version: Version): boolean {
  return (
    directoriesOf(version).every((id) => catalog.segmentDirs.has(id)) &&
    storedTablesOf(version).every((table) => catalog.segmentTables.has(table))
  );
}

/** Tells the catalog of a version that was made after it was read. */
export function addToCatalog(catalog: Catalog, version: Version): void {
  for (const id of directoriesOf(version)) catalog.segmentDirs.add(id);
  for (const table of storedTablesOf(version)) catalog.segmentTables.add(table);
  for (const { id, files } of segmentsOf(version))
    if (files && !catalog.segmentTimes.has(id)) catalog.segmentTimes.set(id, files.modified);
}

/** Whether a public name is free, or is a view that this warehouse made. Anything else is refused. */
export async function checkOwner(
  warehouse: Pick<Warehouse, 'namespace'>,
  sql: Sql,
  table: string,
): Promise<'free' | 'ours'> {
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
