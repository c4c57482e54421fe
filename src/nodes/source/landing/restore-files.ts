import { FarehouseError } from '../../../errors.js';
import type { Version } from '../../../warehouse/version.js';
import type { Store } from '../../../warehouse/warehouse.js';
import { atMost } from '../at-most.js';
import { listingOf, type Listed } from '../build/listing.js';
import { readDetails } from '../build/source-details.js';
import { publicName } from '../read/public-url.js';
import { FileList } from './file-list.js';
import { withLanding } from './landing.js';
import { identityOf, partNames, partsDir, partsKey, type LandedFile, type Manifest } from './manifest.js';
import { isWhole, storedSizes } from './part-files.js';

export interface Rollback {
  /** The version that is to be published again. */
  target: Version;
  current: Version;
  signal: AbortSignal;
}

/** A rollback holds the run's lock, so it does not wait long for a load. */
const WAIT_MS = 10_000;

/** Puts the list of files back to what `target` was built from. Doing it twice is the same as once. */
export async function restoreFiles(
  store: Store,
  source: string,
  { target, current, signal }: Rollback,
): Promise<void> {
  const unknown = [target, current].find((version) => !readDetails(version));
  if (unknown) throw cannotRollBack(source, `The version of ${unknown.builtAt} has no record of its files.`);
  await withLanding(
    store,
    source,
    { command: `rollback ${source}`, waitMs: WAIT_MS, signal },
    async (landing) => {
      const manifest = landing.list.toManifest();
      const wanted = listingOf(target, manifest.files);
      const sizes = await storedSizes(store.hdfs, partsDir(store, source), signal);
      requireText(source, target, manifest, sizes);
      landing.list = rollBackList(manifest, wanted, listingOf(current, manifest.files));
    },
  );
}

/** Undoes the changes between two versions' files, and keeps the loads and unloads that came after both. */
export function rollBackList(
  manifest: Manifest,
  target: readonly Listed[],
  current: readonly Listed[],
): FileList {
  const present = new Set(manifest.files.map(({ name }) => name));
  const built = new Set(current.map(({ name }) => name));
  const staying = new Map(filesThatStay(manifest.files, target, current).map((file) => [file.name, file]));
  const returning = target
    .filter(({ name }) => !staying.has(name) && (present.has(name) || !built.has(name)))
    .map(asLanded);
  const files = inOrderOf(target, [
    ...staying.values(),
    ...sharingParts(returning, [...staying.values()], manifest),
  ]);

  const list = new FileList({ ...manifest, files });
  for (const file of manifest.files) {
    const now = list.get(file.name);
    if (!now || list.hashOf(now.contents) !== list.hashOf(file.contents)) list.keepOut(file, 'rolledBack');
  }
  for (const file of returning) letIn(list, file);
  return list;
}

/** Those that the current version was not built from, and those that both versions have alike. */
function filesThatStay(
  files: readonly LandedFile[],
  target: readonly Listed[],
  current: readonly Listed[],
): LandedFile[] {
  const keysOf = (listing: readonly Listed[]): Map<string, string> =>
    new Map(listing.map(({ name, contents }) => [name, partsKey(contents)]));
  const targetKeys = keysOf(target);
  const currentKeys = keysOf(current);
  const targetParts = partNames(target);
  const currentParts = partNames(current);
  return files.filter(({ name, contents }) => {
    const key = partsKey(contents);
    if (targetKeys.get(name) === key) return true;
    if (currentKeys.has(name)) return currentKeys.get(name) !== key;
    // A copy makes no new version, so none lists it. It goes if all that it holds does.
    return contents.some(({ part }) => targetParts.has(part) || !currentParts.has(part));
  });
}

function asLanded(listed: Listed): LandedFile {
  const { name, shortened, formerName, bytes, loadedAt, firstLoadedAt, contents } = listed;
  return { name, shortened, formerName, bytes, loadedAt, firstLoadedAt, contents };
}

/** Content that has been loaded again since, under another name, must still count once. */
function sharingParts(
  returning: readonly LandedFile[],
  staying: readonly LandedFile[],
  { parts }: Manifest,
): LandedFile[] {
  const inUse = partNames(staying);
  const used = new Map(parts.filter(({ id }) => inUse.has(id)).map((part) => [identityOf(part), part.id]));
  const shared = new Map(parts.map((part) => [part.id, used.get(identityOf(part))]));
  return returning.map((file) => ({
    ...file,
    contents: file.contents.map((content) => ({
      ...content,
      part: shared.get(content.part) ?? content.part,
    })),
  }));
}

function inOrderOf(target: readonly Listed[], files: LandedFile[]): LandedFile[] {
  const places = new Map(target.map(({ name }, at) => [name, at]));
  const placeOf = ({ name }: LandedFile): number => places.get(name) ?? target.length;
  return files.sort((a, b) => placeOf(a) - placeOf(b));
}

/** A file that returns is no longer unloaded. */
function letIn(list: FileList, { name, contents }: LandedFile): void {
  const entry = list.passed.get(name);
  if (!entry) return;
  const hash = list.hashOf(contents);
  const unloaded = entry.unloaded?.filter((other) => other !== hash);
  if (entry.refusal ?? entry.rolledBack ?? unloaded?.length) list.passed.set(name, { ...entry, unloaded });
  else list.passed.delete(name);
}

/** Without its text, a file's rows would go again with the next forced run or edit. */
function requireText(
  source: string,
  target: Version,
  { files, parts }: Manifest,
  sizes: Map<string, number>,
): void {
  const listed = partNames(files);
  const whole = new Set(parts.filter((part) => isWhole(part, sizes)).map(({ id }) => id));
  const known = new Set(parts.map(({ id }) => id));
  const lost = (readDetails(target)?.files ?? []).filter(({ id, rows }) =>
    rows > 0 && !listed.has(id) ? !whole.has(id) : !known.has(id),
  );
  if (lost.length === 0) return;
  const lines = lost.map(({ file }) => `The text that ${publicName(file)} had then is no longer in HDFS.`);
  throw cannotRollBack(source, atMost(lines, 'file').join(' '));
}

function cannotRollBack(source: string, why: string): FarehouseError {
  return new FarehouseError(
    `${source} cannot be rolled back. ${why} Nothing was changed. Load the earlier files again, unload those that should go, and run.`,
  );
}
