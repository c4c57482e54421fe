import { randomBytes } from 'node:crypto';
import type { Hdfs } from '../../clients/hdfs/hdfs.js';
import type { Format } from './export-spec.js';
import { MARKER, SUCCESS, type Marker } from './marker.js';
import { restoreFolders, type Staged } from './replace-folder.js';
import type { WrittenFile } from './write-rows.js';

/**
 * Where an export's folders are made ready. Each change of the export is a rename to or from a place in here that was
 * made before the lock was last checked. Whoever takes the lock over deletes these places first, so a holder that was
 * paused after its check has nothing left to rename.
 */
export class Staging {
  constructor(
    private readonly hdfs: Hdfs,
    private readonly dir: string,
    private readonly signal: AbortSignal,
  ) {}

  /** A path that does not exist, in a new folder that does. */
  async newPlace(): Promise<string> {
    const parent = `${this.dir}/${randomBytes(8).toString('hex')}`;
    await this.hdfs.mkdirs(parent, { signal: this.signal });
    return `${parent}/new`;
  }

  /** Makes a whole folder of these files. Their names are new, so a reader that has listed the old ones cannot mix them up. */
  async fill(
    place: string,
    files: readonly WrittenFile[],
    format: Format,
    marker: Omit<Marker, 'files'>,
  ): Promise<Staged> {
    const { hdfs, signal } = this;
    const batch = randomBytes(6).toString('hex');
    const lengths: Marker['files'] = {};
    await hdfs.mkdirs(place, { signal });
    for (const [at, { path, length }] of files.entries()) {
      const name = `part-${String(at).padStart(5, '0')}-${batch}.${format}`;
      await hdfs.rename(path, `${place}/${name}`, { signal });
      lengths[name] = length;
    }
    await hdfs.write(`${place}/${MARKER}`, JSON.stringify({ ...marker, files: lengths }), {
      signal,
      overwrite: true,
    });
    await hdfs.write(`${place}/${SUCCESS}`, '', { signal, overwrite: true });
    return { place, files: Object.keys(lengths) };
  }

  /** Deletes all of it, but for a folder whose successor never took its place. That is put back. */
  async discard(): Promise<void> {
    await restoreFolders(this.hdfs, this.dir);
    await this.hdfs.remove(this.dir, { signal: this.signal });
  }
}
