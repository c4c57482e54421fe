import type { Landing } from './landing.js';
import { partsDir } from './manifest.js';
import { keepLines, newPackName } from './packs.js';
import { loosePacks } from './part-files.js';

/** Copies what is still wanted out of each loose pack, and retires it, so that an unloaded file's text does not stay. */
export async function repack({ store, list, signal }: Landing, source: string): Promise<void> {
  const dir = partsDir(store, source);
  const manifest = list.toManifest();
  for (const old of loosePacks(manifest)) {
    const text = await store.hdfs.read(`${dir}/${old.name}`, { signal });
    // The build names the files of a pack that is missing or damaged.
    if (text?.length !== old.bytes) continue;
    const parts = manifest.parts.filter(({ pack }) => pack?.name === old.name);
    const kept = keepLines(text, new Set(parts.map(({ id }) => id)));
    const name = newPackName();
    const pack = { name, bytes: await store.hdfs.write(`${dir}/${name}`, kept, { signal }) };
    for (const part of parts) part.pack = pack;
    list.retired.add(old.name);
  }
}
