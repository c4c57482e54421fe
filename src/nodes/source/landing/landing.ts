import { LockedError, withLock, type Lock } from '../../../warehouse/lock.js';
import type { Warehouse } from '../../../warehouse/warehouse.js';
import { emptyManifest, partsDir, readManifest, writeManifest, type Manifest } from './manifest.js';
import { listedFiles } from './part-files.js';
import { PartWriter } from './part-writer.js';

export interface LandingOptions {
  /** What the holder is doing, for whoever finds the lock taken. */
  command: string;
  waitMs: number;
  signal: AbortSignal | undefined;
  /** Called before a wait begins. */
  onWait?: (message: string) => void;
}

/** One source's landed files, under that source's own lock: files can land while a run is under way. */
export interface Landing {
  warehouse: Warehouse;
  signal: AbortSignal;
  /** Changes to it take effect at `save`. */
  manifest: Manifest;
  save(): Promise<void>;
  parts: PartWriter;
}

export async function withLandingLock<T>(
  warehouse: Warehouse,
  source: string,
  options: LandingOptions,
  work: (lock: Lock) => Promise<T>,
): Promise<T> {
  const named = { ...options, name: `load.${source}` };
  try {
    return await withLock(warehouse, { ...named, waitMs: 0 }, work);
  } catch (error) {
    if (!(error instanceof LockedError) || options.waitMs === 0) throw error;
    options.onWait?.(`Waiting for another process that is loading ${source}.`);
    return withLock(warehouse, named, work);
  }
}

/** First deletes what a killed load left behind. Saves when `work` is done. */
export function withLanding<T>(
  warehouse: Warehouse,
  source: string,
  options: LandingOptions,
  work: (landing: Landing) => Promise<T>,
): Promise<T> {
  return withLandingLock(warehouse, source, options, async (lock) => {
    const { hdfs } = warehouse;
    const { signal } = lock;
    const dir = partsDir(warehouse, source);
    const [stored, found] = await Promise.all([
      readManifest(warehouse, source, signal),
      hdfs.list(dir, { signal }),
    ]);
    const manifest = stored ?? emptyManifest();
    let saved = stored && JSON.stringify(stored);
    const parts = new PartWriter(hdfs, dir, signal);
    const landing: Landing = {
      warehouse,
      signal,
      manifest,
      parts,
      async save() {
        await parts.settle(manifest.parts);
        const text = JSON.stringify(manifest);
        if (text !== saved) await writeManifest(warehouse, source, JSON.parse(text) as Manifest, lock);
        saved = text;
      },
    };
    await landing.save();
    const known = listedFiles(manifest);
    const orphans = found.map(({ name }) => name).filter((name) => !known.has(name));
    // Had the lock been lost before the listing, these could be the new holder's.
    if (orphans.length > 0) await lock.check().then(() => parts.remove(orphans));
    const result = await work(landing);
    await landing.save();
    await parts.dropUnlisted(listedFiles(manifest));
    return result;
  });
}
