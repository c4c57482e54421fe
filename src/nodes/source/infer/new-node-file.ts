import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import { UsageError } from '../../../errors.js';
import { listFiles } from '../../../project/project-files.js';

/** Where the file of a new node goes, within the project. Fails if a node of any kind has that name. */
export function newNodePath(projectDir: string, name: string, suffix: string): string {
  const [, database, table] = /^([a-z0-9_]{1,100})\.([a-z0-9_]{1,100})$/.exec(name) ?? [];
  if (!database || !table)
    throw new UsageError(`\`${name}\` is no name for a node. Write db.name, with letters, digits and \`_\`.`);
  const existing = listFiles(projectDir, 'hql').find(
    (path) =>
      path.startsWith(`hql/${database}/`) &&
      posix.basename(path).startsWith(`${table}.`) &&
      /\.([hs]ql|ya?ml)$/.test(path),
  );
  if (existing !== undefined) throw alreadyThere(existing);
  return `hql/${database}/${table}${suffix}`;
}

export async function writeNewFile(projectDir: string, path: string, text: string): Promise<void> {
  const full = join(projectDir, path);
  await mkdir(dirname(full), { recursive: true });
  await writeFile(full, text, { flag: 'wx' }).catch((error: unknown) => {
    throw Reflect.get(Object(error), 'code') === 'EEXIST' ? alreadyThere(path) : error;
  });
}

function alreadyThere(path: string): UsageError {
  return new UsageError(
    `${path} already exists, and \`infer\` never overwrites. Choose another name, or delete that file.`,
  );
}
