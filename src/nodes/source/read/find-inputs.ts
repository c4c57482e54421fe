import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { Source } from '../spec/source-spec.js';
import type { Input } from './input.js';
import { localFile, refuseUnreadable } from './local-file.js';
import { whyNotData, whyNotEntered, type PassedOver } from './not-data.js';
import { isUrl } from './public-url.js';
import { Refusal } from './refusal.js';
import { isPlainText, SameTables } from './same-table.js';

export interface FindOptions {
  source: Pick<Source, 'headers'>;
  projectDir: string;
  /** What relative paths start from. */
  base: string;
  /** For a watch, where an empty or absent folder is no fault: files changed within `settleMs` are left. */
  watch?: { settleMs: number; log: (line: string) => void };
  /** Called for whatever a folder or pattern holds that is not taken. */
  onPassOver?: (passed: PassedOver) => void;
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
  const inputs: Input[] = [];
  for (const label of await listPlace(place, options)) {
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
    const size = file?.isFile() ? file.size : undefined;
    inputs.push(localFile(path, { label, name, size, isFound: label !== place }));
  }
  return inputs;
}

/** The paths that a file, folder or pattern stands for. */
async function listPlace(place: string, options: FindOptions): Promise<string[]> {
  const { base, watch } = options;
  const isPattern = /[*?[{]/.test(place);
  const stats = await stat(resolve(base, place)).catch((error: unknown) => {
    if (!isPattern && !(watch && Reflect.get(Object(error), 'code') === 'ENOENT')) throw error;
  });
  if (stats && !stats.isDirectory()) return [place];
  if (!stats && !isPattern) {
    watch?.log(`${place} is watched, and does not exist.`);
    return [];
  }
  const found = stats ? await walk(place, [], options) : await expand(place, options);
  const paths = withoutJsonCopies(found, options);
  if (paths.length > 0 || watch) return paths;
  throw new Refusal(stats ? 'This folder holds no data file.' : 'No file matches this pattern.');
}

/** A `.json` beside a text file of the same name describes it or repeats it. */
function withoutJsonCopies(paths: readonly string[], { onPassOver }: FindOptions): string[] {
  const tables = new SameTables();
  for (const path of paths) if (isPlainText(path)) tables.add(path);
  return paths.filter((file) => {
    const reason = /\.json$/i.test(file) ? tables.whyRepeated(file) : undefined;
    if (reason !== undefined) onPassOver?.({ file, reason });
    return reason === undefined;
  });
}

async function expand(pattern: string, { base, onPassOver }: FindOptions): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const found = await glob(pattern, { cwd: base, absolute: isAbsolute(pattern), expandDirectories: false });
  return found.sort().filter((file) => {
    const reason = whyNotData(basename(file));
    if (reason !== undefined) onPassOver?.({ file, reason });
    return reason === undefined;
  });
}

/** `above` holds the real paths of the folders around it, so that a loop of links ends. */
async function walk(folder: string, above: readonly string[], options: FindOptions): Promise<string[]> {
  const real = await realpath(resolve(options.base, folder));
  if (above.includes(real)) return [];
  const found: string[][] = [];
  for (const name of (await readdir(real)).sort()) {
    const file = join(folder, name);
    const stats = await stat(join(real, name)).catch(() => undefined);
    const isFolder = stats?.isDirectory() ?? false;
    const reason = isFolder ? whyNotEntered(name) : whyNotData(name);
    if (reason !== undefined) options.onPassOver?.({ file, reason });
    else if (isFolder) found.push(await walk(file, [...above, real], options));
    else if (stats?.isFile() ?? true) found.push([file]);
    else options.onPassOver?.({ file, reason: 'not a regular file' });
  }
  return found.flat();
}

function unreadable(place: string, error: unknown): Input {
  const refuse = (): never => {
    if (error instanceof Refusal) throw error;
    refuseUnreadable(error);
  };
  return { label: place, name: place, open: () => Promise.resolve().then(refuse) };
}
