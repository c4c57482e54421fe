import { DamagedDocumentError } from '../../../warehouse/document.js';
import type { Store } from '../../../warehouse/warehouse.js';
import { counted } from '../../../wording.js';
import { withLandingLock } from './landing.js';
import { emptyManifest, partsDir, readBackup, readManifest, writeManifest } from './manifest.js';
import { listedFiles } from './part-files.js';

/** Restores a damaged or lost manifest from its copy, and deletes nothing. Returns what it did, if anything. */
export function repairManifest(
  store: Store,
  source: string,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const { hdfs } = store;
  return withLandingLock(store, source, { command: 'repair', waitMs: 0, signal }, async (lock) => {
    if ((await readManifest(store, source, signal).catch(damaged)) !== 'damaged') return undefined;
    const backup = await readBackup(store, source, signal).catch(damaged);
    const manifest = typeof backup === 'object' ? backup : emptyManifest();

    // The next load would take these for a killed one's leftovers.
    const dir = partsDir(store, source);
    const aside = store.path('landing', source, 'unlisted');
    const known = listedFiles(manifest);
    const unlisted = (await hdfs.list(dir, { signal })).filter(({ name }) => !known.has(name));
    if (unlisted.length > 0) await hdfs.mkdirs(aside, { signal });
    for (const { name } of unlisted) await hdfs.rename(`${dir}/${name}`, `${aside}/${name}`, { signal });
    await writeManifest(store, source, manifest, lock);

    const done =
      typeof backup === 'object'
        ? `Restored the list of the ${counted(manifest.files.length, 'file')} of ${source} from its copy.`
        : `The list of the files of ${source} and its copy are both lost. Load them again before the next run.`;
    return unlisted.length > 0 ? `${done} The landed text that is not listed is kept in ${aside}.` : done;
  });
}

function damaged(error: unknown): 'damaged' {
  if (error instanceof DamagedDocumentError) return 'damaged';
  throw error;
}
