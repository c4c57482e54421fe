import type { Hdfs } from '../clients/hdfs/hdfs.js';
import { isListed, type Catalog } from './catalog.js';
import { segmentsOf, type NewSegment, type Version } from './version.js';
import type { Store } from './warehouse.js';

/** Records the size and time of a segment's directory, unless it has them. */
export async function measureFiles<S extends NewSegment>(
  store: Store,
  segment: S,
  signal: AbortSignal,
): Promise<S> {
  if (segment.files) return segment;
  const dir = store.path('segments', segment.id);
  const [status, bytes] = await Promise.all([
    store.hdfs.stat(dir, { signal }),
    dataBytes(store.hdfs, dir, signal),
  ]);
  return { ...segment, files: { bytes, modified: status?.modified ?? 0 } };
}

/**
 * Whether a version's tables and files are all still there. Deleting a file changes its directory's time, which the
 * catalog has, so only a directory that was touched is listed.
 */
export async function isIntact(
  store: Store,
  catalog: Catalog,
  version: Version,
  signal: AbortSignal,
): Promise<boolean> {
  if (!isListed(catalog, version)) return false;
  for (const { id, rows, files } of segmentsOf(version)) {
    if (rows === 0 || (files && files.modified === catalog.segmentTimes.get(id))) continue;
    const bytes = await dataBytes(store.hdfs, store.path('segments', id), signal);
    if (files ? bytes !== files.bytes : bytes === 0) return false;
  }
  return true;
}

/** Spark reads no file whose name begins with `_` or `.`. */
async function dataBytes(hdfs: Hdfs, dir: string, signal: AbortSignal): Promise<number> {
  const entries = await hdfs.list(dir, { signal });
  return entries.reduce((sum, { name, length }) => (/^[_.]/.test(name) ? sum : sum + length), 0);
}
