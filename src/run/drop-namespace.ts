import { UsageError } from '../errors.js';
import { isMigrated } from '../migrate/migrations.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { quoteIdentifier, quoteTable } from '../sql/quote.js';
import { listNames, OWNER_PROPERTY } from '../warehouse/catalog.js';
import { withLock } from '../warehouse/lock.js';

/**
 * Deletes a namespace: its views, its migrations' tables, its files and its state. Anything else in its databases
 * stays, and so do those databases. Returns the names of what stayed.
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
    for (const database of project.databases) kept.push(...(await dropDatabase(warehouse, database, signal)));
    await warehouse
      .sql({ signal })
      .execute(`drop database if exists ${quoteIdentifier(namespace.store)} cascade`);
  });
  await hdfs.remove(namespace.root, { signal });
  return kept;
}

async function dropDatabase(
  warehouse: ProjectWarehouse<Node>,
  database: string,
  signal: AbortSignal,
): Promise<string[]> {
  const { root } = warehouse.namespace;
  const sql = warehouse.sql({ signal });
  const name = warehouse.namespace.database(database);
  if (!(await listNames(sql, 'tables', name))) return [];

  const { rows } = await sql.query(`show table extended in ${quoteIdentifier(name)} like '*'`);
  const drops: string[] = [];
  const foreign: string[] = [];
  for (const [table = '', details = ''] of rows.map((row) => [String(row[1]), String(row[3])])) {
    const isOurs =
      [',', ']'].some((end) => details.includes(`${OWNER_PROPERTY}=${root}${end}`)) ||
      /^Location: (.*)$/m.exec(details)?.[1]?.includes(`${root}/`) ||
      (await isMigrated(warehouse, `${database}.${table}`, signal));
    if (isOurs)
      drops.push(
        `drop ${/^Type: VIEW$/m.test(details) ? 'view' : 'table'} ${quoteTable(`${name}.${table}`)}`,
      );
    else foreign.push(`${name}.${table}`);
  }
  for (const drop of foreign.length > 0 ? drops : [`drop database ${quoteIdentifier(name)} cascade`])
    await sql.execute(drop);
  return foreign;
}
