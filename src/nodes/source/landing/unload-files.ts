import { resolve } from 'node:path';
import { FarehouseError, UsageError } from '../../../errors.js';
import type { ProjectWarehouse } from '../../../project-warehouse.js';
import { suggest } from '../../../suggest.js';
import { withLanding } from './landing.js';
import { WAIT_MS, type LoadOptions } from './load-files.js';
import type { LandedFile } from './manifest.js';
import { isUrl, localName } from '../read/find-inputs.js';
import { publicUrl } from '../read/public-url.js';
import { removeFile } from './register.js';
import { sourceNamed } from '../source-kind.js';

export interface UnloadResult {
  files: { file: string; status: 'unloaded'; bytes: number; message: string | null }[];
}

/** Takes files back, all or none, by their paths or the ends of those. The next run takes their rows out. */
export async function unloadFiles(
  warehouse: ProjectWarehouse,
  name: string,
  paths: readonly string[],
  { signal, onWait }: Pick<LoadOptions, 'signal' | 'onWait'> = {},
): Promise<UnloadResult> {
  const source = sourceNamed(warehouse.project, name).name;
  const options = { command: `unload ${source}`, waitMs: WAIT_MS, signal, onWait };
  return withLanding(warehouse, source, options, async ({ manifest }) => {
    const files: UnloadResult['files'] = [];
    for (const path of paths) {
      const full = isUrl(path) ? publicUrl(path) : await localName(resolve(path), warehouse.project.dir);
      const unloaded = manifest.passed.filter(({ refusal }) => !refusal);
      // Given again, a path must not fall to another file that ends the same way.
      const file = unloaded.some((entry) => entry.name === full)
        ? undefined
        : findByName(manifest.files, full, path);
      if (file) {
        const [, ...copies] = removeFile(manifest, file);
        const holder = manifest.files.find(({ contents }) =>
          contents.some(({ part }) => file.contents.some((own) => own.part === part)),
        );
        const notes = [
          ...(copies.length > 0 ? [`So are its copies: ${copies.map((copy) => copy.name).join(', ')}.`] : []),
          ...(holder ? [`What it shares with ${holder.name} stays.`] : []),
        ];
        files.push({
          file: file.name,
          status: 'unloaded',
          bytes: file.bytes,
          message: notes.join(' ') || null,
        });
        continue;
      }
      // An unload that was cut off can be given again.
      const gone = findByName(unloaded, full, path);
      if (!gone) throw notLoaded(source, isUrl(path) ? full : path, manifest.files);
      files.push({ file: gone.name, status: 'unloaded', bytes: 0, message: 'It was unloaded before.' });
    }
    return { files };
  });
}

function findByName<T extends { name: string }>(
  files: readonly T[],
  full: string,
  given: string,
): T | undefined {
  const exact = files.find(({ name }) => name === full);
  if (exact) return exact;
  const found = files.filter(({ name }) => name === given || name.endsWith(`/${given}`));
  if (found.length <= 1) return found[0];
  throw new UsageError(
    `${given} could be ${found.map(({ name }) => name).join(' or ')}. Give more of its path.`,
  );
}

function notLoaded(source: string, path: string, files: readonly LandedFile[]): FarehouseError {
  const names = files.map(({ name }) => name);
  const hint = suggest(path, names) || ` \`farehouse load ${source} --list\` lists them.`;
  return new FarehouseError(`${path} is not among the files of ${source}.${hint}`);
}
