import pLimit from 'p-limit';
import type { StoredSegments } from './catalog.js';
import { dropFromStore, parsePartitionId, type StoreKey } from './partitions/store.js';
import type { Publisher } from './publish.js';
import { createSegments, isView } from './segments.js';
import { previousOf, namesInUse } from './state/state.js';
import type { StateWriter } from './state/state-writer.js';

export interface SweepSettings {
  /** How long a replaced version stays readable, in milliseconds. */
  retention: number;
  threads: number;
}

/**
 * Forgets versions past their retention, then deletes the segments that no version lists: theirs, and those of
 * failed or killed builds. `found` must have been listed while the lock was held, and no build may be running.
 */
export async function sweep(
  { warehouse, lock, writer }: Publisher,
  found: StoredSegments,
  { retention, threads }: SweepSettings,
): Promise<void> {
  forgetVersions(writer, lock.now() - retention);
  await writer.save();

  const used = namesInUse(writer.state);
  const tables = [...found.segmentTables].filter((name) => !used.has(name));
  const dirs = [...found.segmentDirs].filter((name) => !used.has(name));
  if (tables.length + dirs.length === 0) return;
  // Had the lock been lost before the listing, these could be the new holder's.
  await lock.check();
  const { signal } = lock;
  const sql = warehouse.sql({ signal });
  const segments = createSegments(warehouse, sql);
  const limit = pLimit(threads);
  await limit.map(tables, (table) =>
    sql.execute(`drop ${isView(table) ? 'view' : 'table'} if exists ${segments.name({ table })}`),
  );
  for (const [store, keys] of partitionsIn(dirs))
    if (used.has(store) && found.segmentTables.has(store))
      await dropFromStore({ sql, segments }, store, keys);
  await limit.map(dirs, (name) => warehouse.hdfs.remove(warehouse.path('segments', name), { signal }));
}

/** By store: the partitions that these directories are registered as. */
function partitionsIn(dirs: readonly string[]): Map<string, StoreKey[]> {
  const byStore = new Map<string, StoreKey[]>();
  for (const key of dirs.flatMap((id) => parsePartitionId(id) ?? [])) {
    const keys = byStore.get(key.store) ?? [];
    keys.push(key);
    byStore.set(key.store, keys);
  }
  return byStore;
}

/** The previous version always stays, for a rollback. */
function forgetVersions(writer: StateWriter, retiredBefore: number): void {
  for (const [name, node] of Object.entries(writer.state.nodes)) {
    const previous = previousOf(node);
    const earlier = node.earlier.filter(
      (entry) => entry === previous || (entry.retiredAt ?? Infinity) > retiredBefore,
    );
    if (earlier.length < node.earlier.length) writer.update(name, { earlier });
  }
}
