import { DamagedDocumentError } from '../../../warehouse/document.js';
import type { Warehouse } from '../../../warehouse/warehouse.js';
import { withLandingLock } from './landing.js';
import { emptyManifest, partsDir, readBackup, readManifest, writeManifest } from './manifest.js';
import { listedFiles } from './part-files.js';

/** Restores a damaged or lost manifest from its copy, and deletes nothing. Returns what it did, if anything. */
export function repairManifest(
  warehouse: Warehouse,
  source: string,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const { hdfs } = warehouse;
  return withLandingLock(warehouse, source, { command: 'repair', waitMs: 0, signal }, async (lock) => {
    if ((await readManifest(warehouse, source, signal).catch(damaged)) !== 'damaged') return undefined;
    const backup = await readBackup(warehouse, source, signal).catch(damaged);
    const manifest = typeof backup === 'object' ? backup : emptyManifest();

    // The next load would take these for a killed one's leftovers.
    const [dir, aside] = [partsDir(warehouse, source), warehouse.path('landing', source, 'unlisted')];
    const known = listedFiles(manifest);
    const unlisted = (await hdfs.list(dir, { signal })).filter(({ name }) => !known.has(name));
    if (unlisted.length > 0) await hdfs.mkdirs(aside, { signal });
    for (const { name } of unlisted) await hdfs.rename(`${dir}/${name}`, `${aside}/${name}`, { signal });
    await writeManifest(warehouse, source, manifest, lock);

    const done =
      typeof backup === 'object'
        ? `Restored the list of the ${manifest.files.length} files of ${source} from its copy.`
        : `The list of the files of ${source} and its copy are both lost. Load them again before the next run.`;
    return unlisted.length > 0 ? `${done} The landed text that is not listed is kept in ${aside}.` : done;
  });
}

function damaged(error: unknown): 'damaged' {
  if (error instanceof DamagedDocumentError) return 'damaged';
  throw error;
}
