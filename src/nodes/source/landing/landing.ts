import { LockedError, withLock, type Lock } from '../../../warehouse/lock.js';
import type { Store } from '../../../warehouse/warehouse.js';
import { FileList } from './file-list.js';
import { emptyManifest, FORMAT, partsDir, readManifest, writeManifest } from './manifest.js';
import { listedFiles } from './part-files.js';
import { PartWriter } from './part-writer.js';

/** How long a command waits for another load of the same source. */
export const WAIT_MS = 3_600_000;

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
  store: Store;
  signal: AbortSignal;
  /** Changes to it take effect at `save`. */
  list: FileList;
  save(): Promise<void>;
  parts: PartWriter;
}

export async function withLandingLock<T>(
  store: Store,
  source: string,
  options: LandingOptions,
  work: (lock: Lock) => Promise<T>,
): Promise<T> {
  const named = { ...options, name: `load.${source}` };
  try {
    return await withLock(store, { ...named, waitMs: 0 }, work);
  } catch (error) {
    if (!(error instanceof LockedError) || options.waitMs === 0) throw error;
    options.onWait?.(`Waiting for another process that is loading ${source}.`);
    return withLock(store, named, work);
  }
}

/** First deletes what a killed load left behind. Saves when `work` is done. */
export function withLanding<T>(
  store: Store,
  source: string,
  options: LandingOptions,
  work: (landing: Landing) => Promise<T>,
): Promise<T> {
  return withLandingLock(store, source, options, async (lock) => {
    const { hdfs } = store;
    const { signal } = lock;
    const dir = partsDir(store, source);
    const [stored, found] = await Promise.all([
      readManifest(store, source, signal),
      hdfs.list(dir, { signal }),
    ]);
    const parts = new PartWriter(hdfs, dir, signal);
    const list = new FileList(stored ?? emptyManifest());
    let saved = stored?.format === FORMAT ? JSON.stringify(list.toManifest()) : undefined;
    const landing: Landing = {
      store,
      signal,
      list,
      parts,
      async save() {
        const manifest = landing.list.toManifest();
        await parts.settle(manifest.parts);
        const text = JSON.stringify(manifest);
        if (text !== saved) await writeManifest(store, source, manifest, lock);
        saved = text;
      },
    };
    await landing.save();
    const known = listedFiles(list.toManifest());
    const orphans = found.map(({ name }) => name).filter((name) => !known.has(name));
    // Had the lock been lost before the listing, these could be the new holder's.
    if (orphans.length > 0) await lock.check().then(() => parts.remove(orphans));
    const result = await work(landing);
    await landing.save();
    await parts.dropUnlisted(listedFiles(landing.list.toManifest()));
    return result;
  });
}
