import { isDeepStrictEqual } from 'node:util';
import { quoteString, quoteTable } from '../sql/quote.js';
import { checkOwner, OWNER_PROPERTY, type Catalog } from './catalog.js';
import type { Lock } from './lock.js';
import { createSegments } from './segments.js';
import type { Sql } from './sql.js';
import type { StateWriter } from './state-writer.js';
import type { Version } from './version.js';
import type { Warehouse } from './warehouse.js';

/** What it takes to change what is published. */
export interface Publisher {
  warehouse: Warehouse;
  lock: Lock;
  writer: StateWriter;
  catalog: Catalog;
  nodes: ReadonlyMap<string, { tables: readonly string[]; description?: string }>;
  settings: { retention: number; threads: number };
}

export type Owners = ReadonlyMap<string, 'free' | 'ours'>;

/** Refuses to go on if one of the names is taken by something that this warehouse did not make. */
export async function checkOwners(warehouse: Warehouse, sql: Sql, tables: Iterable<string>): Promise<Owners> {
  const owners = new Map<string, 'free' | 'ours'>();
  for (const table of tables) owners.set(table, await checkOwner(warehouse, sql, table));
  return owners;
}

/** Saving the state is the commit point. If the views are not all switched after it, the next run does the rest. */
export async function publish(
  publisher: Publisher,
  name: string,
  version: Version,
  { sql, owners, rollback = false }: { sql: Sql; owners: Owners; rollback?: boolean },
): Promise<void> {
  const node = publisher.writer.node(name);
  const { current } = node;
  // A switch that changes nothing is not sent: if it arrived late, `rollForward` would not know to stop it.
  const isShown = ([table, owner]: [string, string]): boolean =>
    owner === 'ours' &&
    !node.pending &&
    node.doubt === undefined &&
    isDeepStrictEqual(current?.tables[table], version.tables[table]);
  const behind = new Map([...owners].filter((entry) => !isShown(entry)));
  node.earlier = node.earlier.filter((earlier) => earlier.version.id !== version.id);
  if (current) node.earlier.unshift({ version: current, rolledBack: rollback || undefined });
  node.pinned = rollback ? (node.pinned ?? current?.fingerprint) : undefined;
  node.current = version;
  node.failure = node.doubt = undefined;
  node.pending = true;
  // With no view to switch there is nothing to roll forward, and the change can wait for the next write.
  if (Object.keys(version.tables).length > 0) await publisher.writer.save();
  await switchViews(publisher, name, sql, behind);
}

/** Points the views in `owners` at the node's current version. */
export async function switchViews(
  publisher: Publisher,
  name: string,
  sql: Sql,
  owners: Owners,
): Promise<void> {
  const { warehouse, writer, catalog, lock } = publisher;
  const node = writer.node(name);
  const { tables: [main] = [], description = '' } = publisher.nodes.get(name) ?? {};
  const segments = createSegments(warehouse, sql);
  for (const [table, content] of Object.entries(node.current?.tables ?? {})) {
    if (!owners.has(table)) continue;
    const view = quoteTable(warehouse.namespace.table(table));
    // ALTER VIEW is the one switch that a reader never sees half done; CREATE OR REPLACE drops first.
    if (owners.get(table) === 'ours') {
      await sql.execute(`alter view ${view} as\n${segments.select(content)}`);
    } else {
      const comment = table === main && description !== '' ? `comment ${quoteString(description)} ` : '';
      const owner = `tblproperties (${quoteString(OWNER_PROPERTY)} = ${quoteString(warehouse.namespace.root)})`;
      await sql.execute(`create view ${view} ${comment}${owner} as\n${segments.select(content)}`);
      if (table === main) node.comment = description;
    }
    catalog.views.add(table);
  }
  node.pending = undefined;
  for (const earlier of node.earlier) earlier.retiredAt ??= lock.now();
}

/** A description is no part of the fingerprint, so it reaches the catalog without a rebuild. */
export async function updateComment(
  { warehouse, writer, nodes }: Publisher,
  name: string,
  sql: Sql,
): Promise<void> {
  const { tables: [main = ''] = [], description = '' } = nodes.get(name) ?? {};
  const node = writer.node(name);
  if (!node.current?.tables[main] || (node.comment ?? '') === description) return;
  if ((await checkOwner(warehouse, sql, main)) !== 'ours') return;
  const view = quoteTable(warehouse.namespace.table(main));
  await sql.execute(`alter view ${view} set tblproperties ('comment' = ${quoteString(description)})`);
  node.comment = description;
}
