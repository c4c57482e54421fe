import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { FarehouseError, messageOf, UsageError } from '../errors.js';
import { packageFile } from '../package-file.js';
import { listFiles, SETTINGS_FILE } from './project-files.js';

/** Each example's folder in the package, and the files that it has beside its settings, `hql/` and `migrations/`. */
const EXAMPLES = {
  flights: { folder: '.', others: [] },
  weblogs: { folder: 'templates/weblogs', others: ['put-logs.mjs'] },
};
export type Example = keyof typeof EXAMPLES;

interface Choice {
  empty?: boolean;
  example?: Example;
  /** Adds to the files before they are written. */
  complete?: (files: Map<string, string>) => Map<string, string>;
}

/** Writes a new project into `dir`, which may hold other things, and returns its files. Nothing is overwritten. */
export function createProject(dir: string, { empty, example = 'flights', complete }: Choice = {}): string[] {
  if (existsSync(join(dir, SETTINGS_FILE))) {
    throw new UsageError(`${dir} already holds a project. Give \`farehouse init\` another folder.`);
  }
  const own = empty ? emptyProject(dir) : exampleProject(example);
  const files = complete?.(own) ?? own;
  const taken = [...files.keys()].find((path) => existsSync(join(dir, path)));
  if (taken !== undefined) {
    throw new UsageError(
      `${join(dir, taken)} exists, so nothing was written. Move it, or choose another folder.`,
    );
  }
  // npm leaves a file named .gitignore out of a package.
  if (!existsSync(join(dir, '.gitignore'))) files.set('.gitignore', shipped('templates/gitignore'));
  try {
    mkdirSync(join(dir, 'hql'), { recursive: true });
    for (const [path, text] of files) {
      mkdirSync(dirname(join(dir, path)), { recursive: true });
      writeFileSync(join(dir, path), text, { flag: 'wx' });
    }
  } catch (cause) {
    throw new FarehouseError(`Cannot write a project to ${dir}: ${messageOf(cause)}`, { cause });
  }
  return [...files.keys()].sort();
}

function exampleProject(example: Example): Map<string, string> {
  const { folder, others } = EXAMPLES[example];
  const paths = ['hql', 'migrations'].flatMap((below) => listFiles(packageFile(folder), below));
  return new Map([...paths, ...others, SETTINGS_FILE].map((path) => [path, shipped(join(folder, path))]));
}

function emptyProject(dir: string): Map<string, string> {
  const words = basename(dir)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  // Quoted, since a folder may be named 2026 or true.
  const name = `name: '${words?.join('-') ?? 'warehouse'}'`;
  return new Map([[SETTINGS_FILE, shipped(`templates/empty/${SETTINGS_FILE}`).replace(/^name: .*/m, name)]]);
}

function shipped(path: string): string {
  return readFileSync(packageFile(path), 'utf8');
}
