// HDFS can replace a file in one step, but cannot exchange two folders. No step here takes a signal, so that Ctrl-C
// does not part them.
import { basename, dirname, extname } from 'node:path/posix';
import type { Hdfs } from '../../clients/hdfs/hdfs.js';
import { MARKER, SUCCESS, type Marker } from './marker.js';

/** A whole folder in the staging. */
export interface Staged {
  place: string;
  /** Its data files. Undefined for one that holds the folders of periods. */
  files?: readonly string[];
}

/** Only renames, so it is to be called after the lock has been checked. */
export type Replacement = () => Promise<void>;

/** In a staging: for each folder that is to be moved away, a file with its path. */
const SWAPS = 'swaps';
const INTERIM_MARKER = '_interim.json';

/** Makes ready to put a staged folder's rows at `path`. `standing` is the marker of the folder that is there, if any. */
export async function prepareReplacement(
  hdfs: Hdfs,
  { place, files }: Staged,
  path: string,
  standing: Marker | undefined,
): Promise<Replacement> {
  if (!standing) return () => hdfs.rename(place, path);
  const old = standing.folders ? undefined : await settledFiles(hdfs, path, standing);
  if (!old || !files || old.length > 1 || files.length > 1) return prepareSwap(hdfs, place, path);
  const [from] = old;
  const [to] = files;
  if (from !== undefined && to !== undefined && extname(from) !== extname(to))
    return prepareSwap(hdfs, place, path);
  const interim: Marker = { format: 1, root: standing.root, files: {}, renaming: { from, to } };
  await hdfs.write(`${place}/${INTERIM_MARKER}`, JSON.stringify(interim));
  return () => replaceFile(hdfs, place, path, { from, to });
}

/** Finishes the rename of an earlier run. Should that run only be paused, it then has no file to rename. */
async function settledFiles(hdfs: Hdfs, path: string, { files, renaming = {} }: Marker): Promise<string[]> {
  const { from, to } = renaming;
  if (from !== undefined && to !== undefined && (await hdfs.stat(`${path}/${from}`)))
    await hdfs.rename(`${path}/${from}`, `${path}/${to}`);
  const own = [...Object.keys(files), from, to];
  return (await hdfs.list(path)).map(({ name }) => name).filter((name) => own.includes(name));
}

/**
 * After each step the folder holds all the old rows or all the new ones. The file then gets a new name, so that a
 * reader which remembers the old one's length fails, and does not take that much of the new one for all of it.
 */
async function replaceFile(
  hdfs: Hdfs,
  place: string,
  path: string,
  { from, to }: NonNullable<Marker['renaming']>,
): Promise<void> {
  const moveIn = (name: string, as = name): Promise<void> =>
    hdfs.rename(`${place}/${name}`, `${path}/${as}`, { overwrite: true });
  await moveIn(INTERIM_MARKER, MARKER);
  if (to !== undefined) await moveIn(to, from);
  if (from !== undefined)
    await hdfs.rename(`${path}/${from}`, to === undefined ? `${place}/${from}` : `${path}/${to}`);
  await moveIn(MARKER);
  await moveIn(SUCCESS);
}

/** The path is absent between two renames. */
async function prepareSwap(hdfs: Hdfs, place: string, path: string): Promise<Replacement> {
  const parent = dirname(place);
  await hdfs.write(`${dirname(parent)}/${SWAPS}/${basename(parent)}`, path);
  return async () => {
    await hdfs.rename(path, `${parent}/old`);
    await hdfs.rename(place, path);
  };
}

/** Puts back each folder that was moved into this staging and whose path is still absent. Returns those paths. */
export async function restoreFolders(hdfs: Hdfs, staging: string): Promise<string[]> {
  const restored: string[] = [];
  for (const { name } of await hdfs.list(`${staging}/${SWAPS}`)) {
    const held = (await hdfs.list(`${staging}/${name}`)).map((entry) => entry.name);
    if (!held.includes('old') || !held.includes('new')) continue;
    const path = (await hdfs.read(`${staging}/${SWAPS}/${name}`))?.toString();
    if (path === undefined || (await hdfs.stat(path)) || !(await hdfs.stat(dirname(path)))) continue;
    await hdfs.rename(`${staging}/${name}/old`, path);
    restored.push(path);
  }
  return restored;
}
