import { mkdirSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { UsageError } from '../errors.js';
import type { Project } from '../project/project.js';
import { versionOf } from './migration-file.js';

const TEMPLATE = `-- migrate:up


-- migrate:down

`;

/** Writes an empty migration with the next number, and returns its path in the project. */
export function newMigration(
  { dir, migrations }: Project,
  title: string,
  { dryRun }: { dryRun?: boolean } = {},
): string {
  const slug = (title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join('_').slice(0, 60);
  if (slug === '')
    throw new UsageError('Name the migration with letters or digits, as in `migrate new add_regions`.');
  const last = migrations
    .map(({ path }) => path)
    .sort((a, b) => versionOf(a) - versionOf(b))
    .at(-1);
  const width = last === undefined ? 3 : posix.basename(last).search(/\D/);
  const number = String(last === undefined ? 1 : versionOf(last) + 1).padStart(width, '0');
  const path = `migrations/${number}_${slug}.hql`;
  if (dryRun) return path;
  try {
    mkdirSync(join(dir, 'migrations'), { recursive: true });
    writeFileSync(join(dir, path), TEMPLATE, { flag: 'wx' });
  } catch (error) {
    throw new UsageError(`${path} cannot be written (${(error as NodeJS.ErrnoException).code}).`, {
      cause: error,
    });
  }
  return path;
}
