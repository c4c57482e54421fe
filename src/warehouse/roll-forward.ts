import { setTimeout as sleep } from 'node:timers/promises';
import { quoteTable } from '../sql/quote.js';
import { isUnstored, viewQuery } from './facades.js';
import type { StoreAccess } from './partitions/store.js';
import { createPartitionView } from './partitions/view.js';
import { checkOwners, switchViews, type Publisher } from './publish.js';
import { createSegments, isView, NO_SEGMENT } from './segments.js';
import type { Sql } from './sql.js';
import type { StateWriter } from './state/state-writer.js';
import { isPartitioned, viewsOf, type TableVersion, type Version } from './version.js';

/** How long a reader gets between looking up a view and looking up the tables that it names. */
const READER_MS = 2000;

interface OldName {
  /** Quoted for SQL. */
  name: string;
  /** The view still reads it. */
  isRead: boolean;
}

/**
 * Finishes a publish that was committed by a command that then died, paused or lost its connection. That command's
 * switch may still arrive, even after a newer version is out. So one of the tables that such a switch names gets a
 * new name, and the old one is dropped: the late statement then fails.
 */
export async function rollForward(publisher: Publisher, name: string, sql: Sql): Promise<void> {
  const { warehouse, writer } = publisher;
  const segments = createSegments(warehouse, sql);
  const tables = writer.node(name).current?.tables ?? {};
  const behind = new Map(await checkOwners(warehouse, sql, viewsOf(writer.node(name).current)));
  const oldNames: OldName[] = [];

  for (const [table, content] of Object.entries(tables)) {
    if (!behind.has(table)) continue;
    const isThere = behind.get(table) === 'ours';
    const shown = isThere ? await definitionOf(sql, warehouse.namespace.table(table)) : '';
    if (shown.trimEnd().endsWith(`AS ${viewQuery(content, segments)}`)) {
      behind.delete(table);
      continue;
    }
    const oldName = await renameOneTable(publisher, name, content, { sql, segments });
    if (oldName !== undefined) oldNames.push({ name: oldName, isRead: shown.includes(oldName) });
  }
  await writer.save();

  const stillRead = oldNames.filter(({ isRead }) => isRead);
  const unread = oldNames.filter(({ isRead }) => !isRead);
  await dropTables(sql, unread);
  await switchViews(publisher, name, { sql, owners: behind });
  if (stillRead.length === 0) return;

  // The late switch may come before these are dropped, so the views are switched again.
  writer.update(name, { pending: true });
  await sleep(READER_MS);
  await dropTables(sql, stillRead);
  await switchViews(publisher, name, {
    sql,
    owners: new Map([...behind.keys()].map((table) => [table, 'ours'])),
  });
}

/** Gives the last table that a view names a new name in the state. Returns the old one, quoted. */
async function renameOneTable(
  { writer, catalog }: Publisher,
  node: string,
  content: TableVersion,
  access: StoreAccess,
): Promise<string | undefined> {
  const { segments } = access;
  const { segments: list, facades = [] } = content;
  const last = facades[isPartitioned(content) ? 0 : Math.max(0, list.length - 1)] ?? list.at(-1);
  if (!last) return undefined;
  const copy = await copyTable(access, node, content, last.table);
  catalog.segmentTables.add(copy);
  renameInVersions(writer, node, last.table, copy);
  return segments.name(last);
}

async function copyTable(
  access: StoreAccess,
  node: string,
  content: TableVersion,
  table: string,
): Promise<string> {
  const { segments } = access;
  if (isPartitioned(content)) return (await createPartitionView(access, node, content)).table;
  const id = content.segments.at(-1)?.id ?? NO_SEGMENT;
  if (!isUnstored(content)) return segments.duplicate(table, id);
  return segments.createView(id, content.columns, segments.select(content));
}

function renameInVersions(writer: StateWriter, node: string, from: string, to: string): void {
  const inList = <T extends { table: string }>(list: T[]): T[] =>
    list.map((entry) => (entry.table === from ? { ...entry, table: to } : entry));
  const inVersion = (version: Version): Version => {
    const tables = { ...version.tables };
    for (const [name, table] of Object.entries(tables))
      tables[name] = {
        ...table,
        segments: inList(table.segments),
        facades: table.facades && inList(table.facades),
      };
    return { ...version, tables };
  };
  const { current, earlier } = writer.node(node);
  writer.update(node, {
    current: current && inVersion(current),
    earlier: earlier.map((entry) => ({ ...entry, version: inVersion(entry.version) })),
  });
}

async function dropTables(sql: Sql, tables: readonly OldName[]): Promise<void> {
  for (const { name } of tables)
    await sql.execute(`drop ${isView(name.slice(0, -1)) ? 'view' : 'table'} if exists ${name}`);
}

async function definitionOf(sql: Sql, view: string): Promise<string> {
  return String((await sql.query(`show create table ${quoteTable(view)}`)).rows[0]?.[0]);
}
