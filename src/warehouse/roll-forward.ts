import { setTimeout as sleep } from 'node:timers/promises';
import { quoteTable } from '../sql/quote.js';
import { checkOwners, switchViews, type Publisher } from './publish.js';
import { createSegments } from './segments.js';
import type { Sql } from './sql.js';
import { segmentsOf, versionsOf } from './state.js';

/** How long a reader gets between looking up a view and looking up the tables that it names. */
const READER_MS = 2000;

/**
 * Finishes a publish that was committed by a command that then died, paused or lost its connection. That command's
 * switch may still arrive, even after a newer version is out. So each view that is behind gets one of its segments
 * under a new table name, and the old name is dropped: the late statement then fails.
 */
export async function rollForward(publisher: Publisher, name: string, sql: Sql): Promise<void> {
  const { warehouse, writer, catalog } = publisher;
  const node = writer.node(name);
  const segments = createSegments(warehouse, sql);
  const tables = node.current?.tables ?? {};
  const behind = new Map(await checkOwners(warehouse, sql, Object.keys(tables)));
  const replaced: { table: string; isRead: boolean }[] = [];

  for (const [table, content] of Object.entries(tables)) {
    const shown =
      behind.get(table) === 'ours' ? await definitionOf(sql, warehouse.namespace.table(table)) : '';
    const segment = content.segments.at(-1);
    if (shown.trimEnd().endsWith(`AS ${segments.select(content)}`)) behind.delete(table);
    else if (segment) {
      replaced.push({ table: segments.name(segment), isRead: shown.includes(segments.name(segment)) });
      const renamed = await segments.register(segment.id, await segments.describe(segment));
      catalog.segmentTables.add(renamed.table);
      for (const same of versionsOf(node).flatMap(segmentsOf))
        if (same.id === segment.id) same.table = renamed.table;
    }
  }
  await writer.save();

  const drop = async (wanted: boolean): Promise<void> => {
    for (const { table, isRead } of replaced)
      if (isRead === wanted) await sql.execute(`drop table if exists ${table}`);
  };
  await drop(false);
  await switchViews(publisher, name, sql, behind);
  if (!replaced.some(({ isRead }) => isRead)) return;
  // Readers were using this name. The late switch may come before it is dropped, so the views are switched again.
  node.pending = true;
  await sleep(READER_MS);
  await drop(true);
  await switchViews(publisher, name, sql, new Map([...behind.keys()].map((table) => [table, 'ours'])));
}

async function definitionOf(sql: Sql, view: string): Promise<string> {
  return String((await sql.query(`show create table ${quoteTable(view)}`)).rows[0]?.[0]);
}
