import { resolve } from 'node:path';
import { FarehouseError, UsageError } from '../../../errors.js';
import type { ProjectWarehouse } from '../../../project-warehouse.js';
import { suggest } from '../../../suggest.js';
import { localName } from '../read/find-inputs.js';
import { formerUrl, isUrl, publicUrl } from '../read/public-url.js';
import { sourceNamed } from '../source-kind.js';
import type { FileList } from './file-list.js';
import { WAIT_MS, withLanding } from './landing.js';
import type { LoadOptions } from './load-files.js';
import type { LandedFile } from './manifest.js';

export interface UnloadResult {
  files: Unloaded[];
}

interface Unloaded {
  file: string;
  status: 'unloaded';
  bytes: number;
  message: string | null;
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
  return withLanding(warehouse, source, options, async ({ list }) => {
    const find = nameFinder(list);
    const files: Unloaded[] = [];
    for (const path of paths) {
      const full = isUrl(path) ? publicUrl(path) : await localName(resolve(path), warehouse.project.dir);
      const found = find(path, full);
      if (found === undefined) throw notLoaded(source, isUrl(path) ? full : path, list);
      const file = list.get(found);
      // An unload that was cut off can be given again.
      files.push(
        file
          ? unload(list, file)
          : { file: found, status: 'unloaded', bytes: 0, message: 'It was unloaded before.' },
      );
    }
    return { files };
  });
}

function unload(list: FileList, file: LandedFile): Unloaded {
  const [, ...copies] = list.unload(file);
  const [twin] = list.twinsOf(file);
  const notes = [
    ...(copies.length > 0 ? [`So are its copies: ${copies.map(({ name }) => name).join(', ')}.`] : []),
    ...(twin === undefined ? [] : [`What it shares with ${twin} stays.`]),
  ];
  return { file: file.name, status: 'unloaded', bytes: file.bytes, message: notes.join(' ') || null };
}

/** Finds the loaded or unloaded file that a path means, given also the name that loading it would give. */
function nameFinder(list: FileList): (given: string, full: string) => string | undefined {
  const { files, passed } = list.toManifest();
  const entries = [...passed.filter(({ refusal }) => !refusal), ...files];
  const known = new Map(entries.map((entry) => [entry.name, entry]));
  const byLastPart = new Map<string, Set<string>>();
  for (const name of known.keys())
    byLastPart.set(lastPart(name), (byLastPart.get(lastPart(name)) ?? new Set<string>()).add(name));

  return (given, full) => {
    // A whole name comes first, so that a path given again does not fall to another file that ends the same way.
    if (isUrl(given) && known.has(given)) return given;
    if (known.has(full)) return full;
    if (isUrl(given)) return known.get(formerUrl(given))?.shortened ? formerUrl(given) : undefined;
    const alike = [...(byLastPart.get(lastPart(given)) ?? [])];
    const matching = alike.filter((name) => name === given || name.endsWith(`/${given}`));
    const loaded = matching.filter((name) => list.get(name));
    const found = loaded.length > 0 ? loaded : matching;
    if (found.length > 1)
      throw new UsageError(`${given} could be ${found.join(' or ')}. Give more of its path.`);
    return found[0];
  };
}

function lastPart(name: string): string {
  return name.slice(name.lastIndexOf('/') + 1);
}

function notLoaded(source: string, path: string, list: FileList): FarehouseError {
  const names = list.toManifest().files.map(({ name }) => name);
  const hint = suggest(path, names) || ` \`farehouse load ${source} --list\` lists them.`;
  return new FarehouseError(`${path} is not among the files of ${source}.${hint}`);
}
