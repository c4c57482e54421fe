import { randomBytes } from 'node:crypto';
import { dirname } from 'node:path/posix';
import type { Hdfs } from '../../clients/hdfs/hdfs.js';
import type { Format } from './export-spec.js';
import { MARKER, SUCCESS, type Marker } from './marker.js';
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
    folder: string,
    files: readonly WrittenFile[],
    format: Format,
    marker: Omit<Marker, 'files'>,
  ): Promise<void> {
    const { hdfs, signal } = this;
    const batch = randomBytes(6).toString('hex');
    const lengths: Marker['files'] = {};
    await hdfs.mkdirs(folder, { signal });
    for (const [at, { path, length }] of files.entries()) {
      const name = `part-${String(at).padStart(5, '0')}-${batch}.${format}`;
      await hdfs.rename(path, `${folder}/${name}`, { signal });
      lengths[name] = length;
    }
    await hdfs.write(`${folder}/${MARKER}`, JSON.stringify({ ...marker, files: lengths }), {
      signal,
      overwrite: true,
    });
    await hdfs.write(`${folder}/${SUCCESS}`, '', { signal, overwrite: true });
  }

  /** HDFS cannot exchange two folders, so the path is absent between two renames. Ctrl-C does not part them. */
  async swap(place: string, path: string, isTaken: boolean): Promise<void> {
    const { hdfs } = this;
    const old = `${dirname(place)}/old`;
    if (isTaken) await hdfs.rename(path, old);
    try {
      await hdfs.rename(place, path);
    } catch (error) {
      if (isTaken) await hdfs.rename(old, path).catch(() => undefined);
      throw error;
    }
  }

  /** What is left is deleted by the next run. */
  async discard(): Promise<void> {
    await this.hdfs.remove(this.dir, { signal: this.signal }).catch(() => undefined);
  }
}
