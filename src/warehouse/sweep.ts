import pLimit from 'p-limit';
import { quoteTable } from '../sql/quote.js';
import type { Catalog } from './catalog.js';
import type { Publisher } from './publish.js';
import { namesInUse, type NodeState } from './state.js';

/**
 * Forgets versions past their retention, then deletes the segments that no version lists: theirs, and those of
 * failed or killed builds. `found` must have been listed while the lock was held, and no build may be running.
 */
export async function sweep(
  { warehouse, lock, writer, settings }: Publisher,
  found: Pick<Catalog, 'segmentDirs' | 'segmentTables'>,
): Promise<void> {
  const { retention, threads } = settings;
  for (const node of Object.values(writer.state.nodes)) expire(node, lock.now() - retention);
  await writer.save();

  const used = namesInUse(writer.state);
  const tables = [...found.segmentTables].filter((name) => !used.has(name));
  const dirs = [...found.segmentDirs].filter((name) => !used.has(name));
  if (tables.length + dirs.length === 0) return;
  // Had the lock been lost before the listing, these could be the new holder's.
  await lock.check();
  const { signal } = lock;
  const sql = warehouse.sql({ signal });
  const limit = pLimit(threads);
  await limit.map(tables, (name) =>
    sql.execute(`drop table if exists ${quoteTable(`${warehouse.namespace.store}.${name}`)}`),
  );
  await limit.map(dirs, (name) => warehouse.hdfs.remove(warehouse.path('segments', name), { signal }));
}

function expire(node: NodeState, cutoff: number): void {
  const previous = node.earlier.find(({ rolledBack }) => !rolledBack);
  node.earlier = node.earlier.filter((entry) => entry === previous || (entry.retiredAt ?? Infinity) > cutoff);
}
