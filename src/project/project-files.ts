import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '../errors.js';
import type { SourceFile } from './source-file.js';

export const SETTINGS_FILE = 'farehouse.yaml';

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
  if (!existsSync(join(dir, folder))) return [];
  return readdirSync(join(dir, folder))
    .filter((name) => !name.startsWith('.'))
    .sort()
    .flatMap((name) => {
      const path = `${folder}/${name}`;
      return statSync(join(dir, path), { throwIfNoEntry: false })?.isDirectory()
        ? listFiles(dir, path)
        : [path];
    });
}

/** Reads a file as editors on any system save it: UTF-8 or UTF-16, with or without a BOM, and any line ends. */
export function readSourceFile(dir: string, path: string): SourceFile {
  const bytes = readBytes(dir, path);
  const mark = bytes.toString('hex', 0, 2);
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  const isWhole = encoding !== 'utf-8' || Buffer.from(bytes.toString()).equals(bytes);
  if (isWhole && !text.includes('\0')) return { path, text };
  const line = text.slice(0, text.search(/[\0\uFFFD]/)).split('\n').length;
  throw new UsageError(`${path}:${line}  This file is not UTF-8. Save it as UTF-8.`);
}

function readBytes(dir: string, path: string): Buffer {
  try {
    return readFileSync(join(dir, path));
  } catch (error) {
    throw new UsageError(`${path} cannot be read (${(error as NodeJS.ErrnoException).code}).`, {
      cause: error,
    });
  }
}
