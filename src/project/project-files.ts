import { existsSync, readdirSync, readFileSync, realpathSync, statSync, type Stats } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '../errors.js';
import { formatMegabytes, LIMITS } from './limits.js';
import type { SourceFile } from './source-file.js';

export const SETTINGS_FILE = 'farehouse.yaml';

const BYTE_ORDER_MARKS: Readonly<Record<string, string>> = { fffe: 'utf-16le', feff: 'utf-16be' };

/** The given folder; or else the working directory or the nearest one above it that holds a project. */
export function findProjectDir(given: string | undefined): string {
  const start = resolve(given ?? '.');
  for (let dir = start; ; dir = dirname(dir)) {
    if (existsSync(join(dir, SETTINGS_FILE))) return dir;
    if (given !== undefined || dir === dirname(dir)) {
      throw new UsageError(
        `There is no ${SETTINGS_FILE} in ${start}. Run \`farehouse init\`, or pass --project DIR.`,
      );
    }
  }
}

/** The files below a folder of the project, sorted, without hidden ones. Links are followed. */
export function listFiles(dir: string, folder: string): string[] {
  return existsSync(join(dir, folder)) ? listBelow(dir, folder, []) : [];
}

/** `above` holds the real paths of the folders that lead to this one. */
function listBelow(dir: string, folder: string, above: readonly string[]): string[] {
  const real = reading(folder, () => realpathSync(join(dir, folder)));
  if (above.includes(real))
    throw new UsageError(`${folder} is a link to a folder that holds it. Remove the link.`);
  if (above.length > LIMITS.folderDepth)
    throw new UsageError(`${folder} is more than ${LIMITS.folderDepth} folders deep. Move its files up.`);
  const names = reading(folder, () => readdirSync(real)).filter((name) => !name.startsWith('.'));
  return names.sort().flatMap((name) => {
    const path = `${folder}/${name}`;
    const stats = reading(path, () => statSync(join(real, name), { throwIfNoEntry: false }));
    return stats?.isDirectory() ? listBelow(dir, path, [...above, real]) : [path];
  });
}

/** Reads a file as editors on any system save it: UTF-8 or UTF-16, with or without a BOM, and any line ends. */
export function readSourceFile(dir: string, path: string): SourceFile {
  const bytes = readBytes(dir, path);
  const encoding = BYTE_ORDER_MARKS[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  const isWhole = encoding !== 'utf-8' || Buffer.from(bytes.toString()).equals(bytes);
  if (isWhole && !text.includes('\0')) return { path, text };
  const line = text.slice(0, text.search(/[\0\uFFFD]/)).split('\n').length;
  throw new UsageError(`${path}:${line}  This file is not UTF-8. Save it as UTF-8.`);
}

function readBytes(dir: string, path: string): Buffer {
  const stats = reading(path, () => statSync(join(dir, path)));
  checkFile(path, stats);
  return reading(path, () => readFileSync(join(dir, path)));
}

function checkFile(path: string, stats: Stats): void {
  // Reading a pipe or a device might never end.
  if (!stats.isFile()) throw new UsageError(`${path} is not a plain file. Move it out of the project.`);
  const limit = /\.ya?ml$/i.test(path) ? LIMITS.yamlBytes : LIMITS.sqlBytes;
  if (stats.size <= limit) return;
  throw new UsageError(
    `${path} is ${formatMegabytes(stats.size)}, and the limit for such a file is ${formatMegabytes(limit)}. Split it, or load its data through a source.`,
  );
}

function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new UsageError(`${path} cannot be read (${(cause as NodeJS.ErrnoException).code}).`, { cause });
  }
}

/** The database of a file under `hql/<database>/`. Empty for any other path. */
export function databaseOf(path: string): string {
  return /^hql\/([^/]+)\//.exec(path)?.[1]?.toLowerCase() ?? '';
}
