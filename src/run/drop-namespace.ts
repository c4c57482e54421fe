import { UsageError } from '../errors.js';
import { hdfsPathOf } from '../migrate/locations.js';
import { databasesCreatedByMigrations, isMigrated } from '../migrate/migrations.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { quoteIdentifier, quoteTable } from '../sql/quote.js';
import { isOwnDatabase, listNames, OWNER_PROPERTY } from '../warehouse/catalog.js';
import { withLock } from '../warehouse/lock.js';

/**
 * Deletes a namespace: its views, its migrations' tables, its files and its state. Anything else in its databases
 * stays, and so does a database that Farehouse did not make. Returns the names of what stayed.
 */
export async function dropNamespace(
  warehouse: ProjectWarehouse<Node>,
  signal: AbortSignal,
): Promise<string[]> {
  const { namespace, project, hdfs } = warehouse;
  if (namespace.name === undefined)
    throw new UsageError('Only a namespace can be dropped whole. Pass --namespace NAME.');
  const kept: string[] = [];
  await withLock(warehouse, { command: 'drop', signal }, async () => {
    for (const node of project.nodes.values()) await node.leaveNamespace?.(warehouse, signal);
    for (const database of project.databases) kept.push(...(await dropDatabase(warehouse, database, signal)));
    await warehouse
      .sql({ signal })
      .execute(`drop database if exists ${quoteIdentifier(namespace.store)} cascade`);
  });
  await hdfs.remove(namespace.root, { signal });
  return kept;
}

/** A database goes only if Farehouse made it, and nothing else is left in it. Returns what stays. */
async function dropDatabase(
  warehouse: ProjectWarehouse,
  database: string,
  signal: AbortSignal,
): Promise<string[]> {
  const sql = warehouse.sql({ signal });
  const name = warehouse.namespace.database(database);
  if (!(await listNames(sql, 'tables', name))) return [];

  const tables = await listTables(warehouse, database, signal);
  const foreign = tables.filter(({ isOurs }) => !isOurs).map((table) => table.name);
  const isOwn =
    (await databasesCreatedByMigrations(warehouse, signal)).has(database) ||
    (await isOwnDatabase(sql, warehouse.namespace, name));
  if (isOwn && foreign.length === 0) {
    await sql.execute(`drop database ${quoteIdentifier(name)} cascade`);
    return [];
  }
  for (const table of tables.filter(({ isOurs }) => isOurs))
    await sql.execute(`drop ${table.type} ${quoteTable(table.name)}`);
  if (foreign.length > 0) return foreign;
  if (!(await isBareAndUnmarkable(warehouse, name, signal))) return [name];
  await sql.execute(`drop database ${quoteIdentifier(name)} cascade`);
  return [];
}

/**
 * An earlier release marked no database, not even its own for segments. In a namespace that it made, a database
 * goes if nothing would be lost with it: no description, no folder that was chosen for it, and no file.
 */
async function isBareAndUnmarkable(
  warehouse: ProjectWarehouse,
  name: string,
  signal: AbortSignal,
): Promise<boolean> {
  const { namespace, profile, hdfs } = warehouse;
  const sql = warehouse.sql({ signal });
  const hasStore = (await listNames(sql, 'views', namespace.store)) !== undefined;
  if (!hasStore || (await isOwnDatabase(sql, namespace, namespace.store))) return false;

  const { rows } = await sql.query(`describe database extended ${quoteIdentifier(name)}`);
  const facts = new Map(rows.map(([key, value]) => [key, String(value ?? '')]));
  const folder = hdfsPathOf(profile, facts.get('Location') ?? '');
  const isDescribed = Boolean(facts.get('Comment') || facts.get('Properties'));
  if (isDescribed || !folder?.endsWith(`/${name}.db`)) return false;
  return (await hdfs.list(folder, { signal })).length === 0;
}

interface ListedTable {
  /** On the server. */
  name: string;
  type: 'view' | 'table';
  isOurs: boolean;
}

async function listTables(
  warehouse: ProjectWarehouse,
  database: string,
  signal: AbortSignal,
): Promise<ListedTable[]> {
  const { root } = warehouse.namespace;
  const onServer = warehouse.namespace.database(database);
  const { rows } = await warehouse
    .sql({ signal })
    .query(`show table extended in ${quoteIdentifier(onServer)} like '*'`);
  const tables: ListedTable[] = [];
  for (const row of rows) {
    const table = String(row[1]);
    const details = String(row[3]);
    const isMarked = [',', ']'].some((end) => details.includes(`${OWNER_PROPERTY}=${root}${end}`));
    const liesInRoot = /^Location: (.*)$/m.exec(details)?.[1]?.includes(`${root}/`) === true;
    tables.push({
      name: `${onServer}.${table}`,
      type: /^Type: VIEW$/m.test(details) ? 'view' : 'table',
      isOurs: isMarked || liesInRoot || (await isMigrated(warehouse, `${database}.${table}`, signal)),
    });
  }
  return tables;
}
