// After an edit to `from_path`, files that were copies of each other may be different files, or the other way round.
import type { Source } from '../spec/source-spec.js';
import { FileList } from './file-list.js';
import type { Landing } from './landing.js';
import { identityOf, partsDir, type LandedFile, type Manifest, type StoredPart } from './manifest.js';
import { newId } from './packs.js';
import { isWhole, readPart, storedSizes } from './part-files.js';
import { pathValuesOf } from './path-values.js';

/** One content of one file: the part that it has, and that part as the file's path would have it. */
interface Use {
  file: LandedFile;
  content: LandedFile['contents'][number];
  part: StoredPart;
  wanted: StoredPart;
}

export function followsPaths(manifest: Manifest, source: Source): boolean {
  return usesOf(manifest, source).every(isSettled);
}

/** Gives each file a part that has the values of its path, by copying landed text where it must. */
export async function followPaths(landing: Landing, source: Source): Promise<void> {
  if (followsPaths(landing.list.toManifest(), source)) return;
  const manifest = structuredClone(landing.list.toManifest());
  const uses = usesOf(manifest, source);
  const ids = new Map(uses.filter(isSettled).map(({ part }) => [identityOf(part), part.id]));
  const taken = new Set(ids.values());
  const copy = await copier(landing, source.name);
  for (const { file, content, part, wanted } of uses.filter((use) => !isSettled(use))) {
    let id = ids.get(identityOf(wanted));
    if (id === undefined && taken.has(part.id)) {
      const copied = await copy(wanted);
      manifest.parts.push(copied);
      id = copied.id;
    } else if (id === undefined) {
      part.pathValues = wanted.pathValues;
      id = part.id;
    }
    content.part = id;
    ids.set(identityOf(wanted), id);
    taken.add(id);
    // Of equal members of one archive only the first was listed, so the next load must read it again.
    if (content.member !== undefined) file.stamp = undefined;
  }
  for (const file of manifest.files)
    file.contents = file.contents.filter(
      ({ part }, at, all) => all.findIndex((each) => each.part === part) === at,
    );
  landing.list = new FileList(manifest);
  await landing.save();
}

function usesOf({ files, parts }: Manifest, source: Source): Use[] {
  const byId = new Map(parts.map((part) => [part.id, part]));
  return files.flatMap((file) =>
    file.contents.flatMap((content) => {
      const part = byId.get(content.part);
      const pathValues = pathValuesOf(source, file.name, content.member);
      return part ? [{ file, content, part, wanted: { ...part, pathValues } }] : [];
    }),
  );
}

function isSettled({ part, wanted }: Use): boolean {
  return identityOf(part) === identityOf(wanted);
}

async function copier(
  { store, parts, signal }: Landing,
  source: string,
): Promise<(part: StoredPart) => Promise<StoredPart>> {
  const dir = partsDir(store, source);
  const sizes = await storedSizes(store.hdfs, dir, signal);
  return async (part) => {
    const copy = { ...part, id: newId(), pack: undefined, stripes: undefined };
    // The copy of a damaged part is missing, and the build says so.
    if (!isWhole(part, sizes)) return copy;
    const bytes = readPart(store.hdfs, dir, part, signal);
    await (part.binary
      ? parts.writeAsIs(copy.id, bytes, signal)
      : parts.write(copy.id, bytes, undefined, signal));
    return copy;
  };
}
