import { quoteString, quoteTable } from '../sql/quote.js';
import { addToCatalog, checkOwner, ownerProperty, type Catalog } from './catalog.js';
import { viewQuery } from './facades.js';
import type { Lock } from './lock.js';
import { createSegments } from './segments.js';
import type { Sql } from './sql.js';
import type { StateWriter } from './state/state-writer.js';
import { segmentsOf, viewsOf, type Version } from './version.js';
import type { Warehouse } from './warehouse.js';

/** What it takes to change what is published. */
export interface Publisher {
  warehouse: Warehouse;
  lock: Lock;
  writer: StateWriter;
  catalog: Catalog;
}

export type Owners = ReadonlyMap<string, 'free' | 'ours'>;

/** The description of a node, and the view that carries it as a comment. */
export interface ViewComment {
  table: string;
  text: string;
}

export interface PublishOptions {
  sql: Sql;
  /** From `checkOwners`. */
  owners: Owners;
  comment?: ViewComment;
  /** For a rollback: the fingerprint for which this version is to stay. */
  pin?: string;
  /** It only completes the published version, so that a rollback goes back past both. */
  amends?: boolean;
}

/** Refuses to go on if one of the names is taken by something that this warehouse did not make. */
export async function checkOwners(
  warehouse: Pick<Warehouse, 'namespace'>,
  sql: Sql,
  tables: Iterable<string>,
): Promise<Owners> {
  const owners = new Map<string, 'free' | 'ours'>();
  for (const table of tables) owners.set(table, await checkOwner(warehouse, sql, table));
  return owners;
}

/** Saving the state is the commit point. If the views are not all switched after it, the next run does the rest. */
export async function publish(
  publisher: Publisher,
  name: string,
  version: Version,
  options: PublishOptions,
): Promise<void> {
  const behind = viewsBehind(publisher, name, version, options);
  addToCatalog(publisher.catalog, version);
  makeCurrent(publisher.writer, name, version, options);
  await publisher.writer.save();
  await switchViews(publisher, name, { ...options, owners: behind });
}

/** A switch that changes nothing is not sent: if it arrived late, `rollForward` would not know to stop it. */
function viewsBehind(
  { warehouse, writer }: Publisher,
  name: string,
  version: Version,
  { sql, owners }: PublishOptions,
): Owners {
  const { current, pending, staleReason } = writer.node(name);
  if (pending || staleReason !== undefined) return owners;
  const segments = createSegments(warehouse, sql);
  const queryOf = (table: string, of: Version | undefined): string | undefined => {
    const content = of?.tables[table];
    return content && viewQuery(content, segments);
  };
  return new Map(
    [...owners].filter(
      ([table, owner]) => owner === 'free' || queryOf(table, current) !== queryOf(table, version),
    ),
  );
}

function makeCurrent(writer: StateWriter, name: string, version: Version, options: PublishOptions): void {
  const { pin, amends } = options;
  const { current, earlier, pinned, hadRows } = writer.node(name);
  const rolledBack = pin !== undefined || undefined;
  const replaced = current ? [{ version: current, rolledBack, amended: amends || undefined }] : [];
  writer.update(name, {
    current: version,
    earlier: [...replaced, ...earlier.filter((entry) => entry.version.id !== version.id)],
    pending: true,
    pinned: amends ? pinned : pin,
    hadRows: hadRows || segmentsOf(version).some(({ rows }) => rows > 0) || undefined,
    failure: undefined,
    staleReason: undefined,
  });
}

/** Points the views in `owners` at the node's current version. */
export async function switchViews(
  { warehouse, writer, catalog, lock }: Publisher,
  name: string,
  { sql, owners, comment }: Pick<PublishOptions, 'sql' | 'owners' | 'comment'>,
): Promise<void> {
  const { namespace } = warehouse;
  const segments = createSegments(warehouse, sql);
  for (const [table, content] of Object.entries(writer.node(name).current?.tables ?? {})) {
    if (!owners.has(table)) continue;
    const view = quoteTable(namespace.table(table));
    const query = viewQuery(content, segments);
    // ALTER VIEW is the one switch that a reader never sees half done; CREATE OR REPLACE drops first.
    if (owners.get(table) === 'ours') {
      await sql.execute(`alter view ${view} as\n${query}`);
    } else {
      const text = comment?.table === table ? comment.text : '';
      const clause = text === '' ? '' : `comment ${quoteString(text)} `;
      await sql.execute(
        `create view ${view} ${clause}tblproperties ${ownerProperty(namespace)} as\n${query}`,
      );
      if (!comment || comment.table === table) writer.update(name, { comment: text });
    }
    catalog.views.add(table);
  }
  const earlier = writer
    .node(name)
    .earlier.map((entry) => ({ ...entry, retiredAt: entry.retiredAt ?? lock.now() }));
  writer.update(name, { earlier, pending: undefined });
}

/** A description is no part of the fingerprint, so it reaches the catalog without a rebuild. */
export async function updateComment(
  { warehouse, writer }: Publisher,
  name: string,
  { table, text }: ViewComment,
  sql: Sql,
): Promise<void> {
  const { current, comment = '' } = writer.node(name);
  if (!viewsOf(current).includes(table) || comment === text) return;
  if ((await checkOwner(warehouse, sql, table)) !== 'ours') return;
  const view = quoteTable(warehouse.namespace.table(table));
  await sql.execute(`alter view ${view} set tblproperties ('comment' = ${quoteString(text)})`);
  writer.update(name, { comment: text });
}
