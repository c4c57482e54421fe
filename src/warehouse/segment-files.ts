import type { FileStatus, Hdfs } from '../clients/hdfs/hdfs.js';
import { isListed, type Catalog } from './catalog.js';
import { segmentsOf, type NewSegment, type Segment, type Version } from './version.js';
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

/** Whether a version's tables and files are all still there. */
export async function isIntact(
  store: Store,
  catalog: Catalog,
  version: Version,
  signal: AbortSignal,
): Promise<boolean> {
  if (!isListed(catalog, version)) return false;
  for (const segment of segmentsOf(version))
    if (!(await hasItsFiles(store, catalog, segment, signal))) return false;
  return true;
}

/** Deleting a file changes its directory's time, which the catalog has, so only a directory that was touched is listed. */
export async function hasItsFiles(
  store: Store,
  catalog: Catalog,
  { id, rows, files }: Segment,
  signal: AbortSignal,
): Promise<boolean> {
  if (rows === 0 || (files && files.modified === catalog.segmentTimes.get(id))) return true;
  const bytes = await dataBytes(store.hdfs, store.path('segments', id), signal);
  return files ? bytes === files.bytes : bytes > 0;
}

/** Spark reads no file whose name begins with `_` or `.`. */
export function isDataFile({ name }: FileStatus): boolean {
  return !/^[_.]/.test(name);
}

async function dataBytes(hdfs: Hdfs, dir: string, signal: AbortSignal): Promise<number> {
  const entries = await hdfs.list(dir, { signal });
  return entries.filter(isDataFile).reduce((sum, { length }) => sum + length, 0);
}
