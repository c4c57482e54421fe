import { UsageError } from '../errors.js';
import { KINDS } from '../nodes/kinds.js';
import type { NodeKind, NodeStorage } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import type { Project } from '../project/project.js';
import { quoteTable } from '../sql/quote.js';
import { suggest } from '../suggest.js';
import { checkOwner, ForeignTableError } from '../warehouse/catalog.js';
import { withLock } from '../warehouse/lock.js';
import type { Publisher } from '../warehouse/publish.js';
import { sweep } from '../warehouse/sweep.js';
import { viewsOf } from '../warehouse/version.js';
import type { Store } from '../warehouse/warehouse.js';
import { openPublisher } from './open-publisher.js';

export interface DropOptions {
  signal?: AbortSignal;
  /** Asked before anything is deleted that no run could make again. It may throw, to stop the drop. */
  confirm?: (irreplaceable: string) => Promise<void>;
  kinds?: readonly NodeKind[];
}

/** Deletes the views, versions and files of a node whose file has left the project. Returns the views. */
export function dropNode(
  warehouse: ProjectWarehouse,
  name: string,
  options: DropOptions = {},
): Promise<string[]> {
  const { project } = warehouse;
  const node = project.nodes.get(name);
  if (node) throw new UsageError(`${name} is still in the project. Delete ${node.file.path} first.`);

  return withLock(warehouse, { command: `drop ${name}`, signal: options.signal }, async (lock) => {
    const { signal } = lock;
    const publisher = await openPublisher(warehouse, lock);
    const { writer } = publisher;
    const storage = await findStorage(warehouse, name, options.kinds ?? KINDS, signal);
    if (!Object.hasOwn(writer.state.nodes, name) && storage.length === 0)
      throw new UsageError(`${name} is not published.${suggest(name, Object.keys(writer.state.nodes))}`);

    const tables = [...viewsOf(writer.node(name).current), ...storage.flatMap(({ views }) => views)];
    const views = await ownViews(publisher, project, tables);
    requireUnread(project, views);
    for (const { irreplaceable } of storage)
      if (irreplaceable !== undefined) await options.confirm?.(irreplaceable);

    const sql = warehouse.sql({ signal });
    for (const view of views) await sql.execute(`drop view ${quoteTable(warehouse.namespace.table(view))}`);
    for (const path of storage.flatMap(({ paths }) => paths)) await warehouse.hdfs.remove(path, { signal });
    writer.remove(name);
    await sweep(publisher, publisher.catalog, project.settings);
    await writer.close();
    return views;
  });
}

/** The node's kind went with its file, so every kind is asked. */
async function findStorage(
  store: Store,
  name: string,
  kinds: readonly NodeKind[],
  signal: AbortSignal,
): Promise<NodeStorage[]> {
  if (!/^\w+\.\w+$/.test(name)) return [];
  const found = await Promise.all(kinds.map(async (kind) => kind.storageOf?.(store, name, signal)));
  return found.filter((storage) => storage !== undefined);
}

/** Leaves out a name that another node has taken over, or that someone else has put to use. */
async function ownViews(
  { warehouse, writer, lock }: Publisher,
  project: Project,
  tables: readonly string[],
): Promise<string[]> {
  const sql = warehouse.sql({ signal: lock.signal });
  const views: string[] = [];
  for (const table of tables) {
    const heir = project.publishers.get(table);
    if (heir && writer.node(heir.name).current?.tables[table]) continue;
    const owner = await checkOwner(warehouse, sql, table).catch((error: unknown) => {
      if (!(error instanceof ForeignTableError)) throw error;
    });
    if (owner === 'ours') views.push(table);
  }
  return views;
}

function requireUnread({ nodes, publishers }: Project, views: readonly string[]): void {
  for (const view of views.filter((table) => !publishers.has(table))) {
    const readers = [...nodes.values()].filter(({ reads }) => reads.some(({ table }) => table === view));
    if (readers.length === 0) continue;
    const files = readers.map(({ file }) => file.path).join(', ');
    throw new UsageError(`${view} is still read by ${files}. Change that first. Nothing was dropped.`);
  }
}
