import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { Refusal } from './refusal.js';
import type { Source } from '../spec/source-spec.js';
import type { Input } from './input.js';
import { localFile, refuseUnreadable } from './local-file.js';

export interface FindOptions {
  source: Source;
  projectDir: string;
  /** What relative paths start from. */
  base: string;
  /** For a watch, where an empty or absent folder is no fault: files changed within `settleMs` are left. */
  watch?: { settleMs: number; log: (line: string) => void };
}

const PAPERWORK =
  /^(readme|licen[cs]e|changelog)\b|\.(html?|md|pdf|docx?|rtf|json|xml|ya?ml|png|jpe?g|crc|md5|sha\d+|sig|asc|ini|db)$/i;
const UNFINISHED = /\.(part|partial|filepart|crdownload|download|tmp)$|^~\$|~$|\._COPYING_$/i;

/** Whether a name in a folder or archive is one that never holds finished data. */
export function isNotData(path: string): boolean {
  const parts = path.split(/[\\/]/);
  const name = parts.at(-1) ?? '';
  const isHidden = (part: string): boolean => /^(\.[^.]|__MACOSX$|_SUCCESS$|_temporary$)/.test(part);
  return parts.some(isHidden) || PAPERWORK.test(name) || UNFINISHED.test(name);
}

export function isUrl(place: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(place);
}

/** Files, folders, globs and URLs as inputs, each once. One that cannot be found is refused when it is opened. */
export async function findInputs(places: readonly string[], options: FindOptions): Promise<Input[]> {
  const inputs = new Map<string, Input>();
  for (const place of places) {
    const found = isUrl(place)
      ? [(await import('./remote-file.js')).remoteFile(place, options.source)]
      : await findLocal(place, options).catch((error: unknown) => [unreadable(place, error)]);
    for (const input of found) if (!inputs.has(input.name)) inputs.set(input.name, input);
  }
  return [...inputs.values()];
}

/** Relative within the project, so that a checkout elsewhere means the same file. A link keeps its own name. */
export async function localName(path: string, projectDir: string): Promise<string> {
  const real = (dir: string): Promise<string> => realpath(dir).catch(() => dir);
  const full = join(await real(dirname(path)), basename(path));
  const inner = relative(await real(projectDir), full);
  return inner.startsWith(`..${sep}`) || isAbsolute(inner) ? full : inner.split(sep).join('/');
}

async function findLocal(place: string, options: FindOptions): Promise<Input[]> {
  const { base, watch } = options;
  const isPattern = /[*?[{]/.test(place);
  const stats = await stat(resolve(base, place)).catch((error: unknown) => {
    if (!isPattern && !(watch && Reflect.get(Object(error), 'code') === 'ENOENT')) throw error;
  });
  if (watch && !stats && !isPattern) {
    watch.log(`${place} is watched, and does not exist.`);
    return [];
  }
  const labels = !stats
    ? await expand(place, base)
    : stats.isDirectory()
      ? await walk(place, base, [])
      : [place];
  if (labels.length === 0 && !watch)
    throw new Refusal(stats ? 'This folder holds no data file.' : 'No file matches this pattern.');
  const inputs: Input[] = [];
  for (const label of labels) {
    const path = resolve(base, label);
    // One that is gone by now is refused when it is opened.
    const file = await stat(path).catch(() => undefined);
    if (watch && file && Math.abs(Date.now() - file.mtimeMs) < watch.settleMs) {
      watch.log(`${label} may still be being written, and is left for the next run.`);
      continue;
    }
    // The path of a pipe is used again for other data, which must not replace this.
    const name =
      file?.isFile() === false
        ? `${label} (${new Date().toISOString()})`
        : await localName(path, options.projectDir);
    inputs.push(localFile(path, { label, name, size: file?.isFile() ? file.size : undefined }));
  }
  return inputs;
}

async function expand(pattern: string, base: string): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const found = await glob(pattern, { cwd: base, absolute: isAbsolute(pattern), expandDirectories: false });
  return found.filter((path) => !isNotData(basename(path))).sort();
}

/** `above` holds the real paths of the folders around it, so that a loop of links ends. */
async function walk(folder: string, base: string, above: readonly string[]): Promise<string[]> {
  const real = await realpath(resolve(base, folder));
  if (above.includes(real)) return [];
  const files: string[] = [];
  for (const name of (await readdir(real)).filter((entry) => !isNotData(entry)).sort()) {
    const stats = await stat(join(real, name)).catch(() => undefined);
    if (stats?.isDirectory()) files.push(...(await walk(join(folder, name), base, [...above, real])));
    else if (stats?.isFile() ?? true) files.push(join(folder, name));
  }
  return files;
}

function unreadable(place: string, error: unknown): Input {
  const refuse = (): never => {
    if (error instanceof Refusal) throw error;
    refuseUnreadable(error);
  };
  return { label: place, name: place, open: () => Promise.resolve().then(refuse) };
}
