import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { UsageError } from '../../errors.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { replaceFile } from '../../replace-file.js';
import { declaredMembers, declareTables, HEADER } from './declarations.js';
import { readTables } from './read-tables.js';

export interface TypesOptions {
  /** By default `farehouse-tables.d.ts` in the project. */
  output?: string;
  /** Only compares. */
  check?: boolean;
  /** Databases to declare besides the project's. */
  databases?: readonly string[];
  signal?: AbortSignal;
}

export interface TypesResult {
  path: string;
  status: 'written' | 'unchanged' | 'stale';
  tables: string[];
  /** How the catalog differs from the file as it was. */
  changes: string[];
  warnings: string[];
}

/** Declares the tables that the server has now. A file that already says the same is left as it is. */
export async function writeTypes(
  warehouse: ProjectWarehouse,
  options: TypesOptions = {},
): Promise<TypesResult> {
  const { project } = warehouse;
  const path = resolve(options.output ?? join(project.dir, 'farehouse-tables.d.ts'));
  const earlier = await readEarlier(path);
  const found = await readTables(warehouse, options.databases ?? [], options.signal);
  const tables = found.map(({ name }) => name);
  const text = declareTables(found);
  const changes = compare(declaredMembers(earlier), declaredMembers(text));
  const unbuilt = [...project.nodes.values()].filter((node) =>
    node.tables.some((table) => !tables.includes(table)),
  );
  const warnings = unbuilt.length > 0 ? [notBuilt(unbuilt.map(({ name }) => name))] : [];

  const isCurrent = earlier !== '' && changes.length === 0;
  const ifChanged = options.check ? 'stale' : 'written';
  const status = isCurrent ? 'unchanged' : ifChanged;
  if (status === 'written') replaceFile(path, text);
  return { path, status, tables, changes, warnings };
}

/** Empty if there is no file. */
async function readEarlier(path: string): Promise<string> {
  const text = await readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return '';
    throw new UsageError(`Cannot use ${path} for the declarations: ${error.message}`);
  });
  if (text === '' || text.includes(HEADER)) return text;
  throw new UsageError(
    `${path} was not written by \`farehouse types\`, so it is left alone. Choose another file with -o.`,
  );
}

/** A table that came or went stands for its columns too. */
function compare(before: Map<string, string>, after: Map<string, string>): string[] {
  return [...new Set([...before.keys(), ...after.keys()])].sort().flatMap((name) => {
    const table = name.split('.', 2).join('.');
    if (before.get(name) === after.get(name) || (name !== table && before.has(table) !== after.has(table)))
      return [];
    if (!before.has(name)) return `added ${name}`;
    return `${after.has(name) ? 'changed' : 'removed'} ${name}`;
  });
}

function notBuilt(names: string[]): string {
  const more = names.length > 3 ? ` and ${names.length - 3} more` : '';
  return `Not declared, because not built yet: ${names.slice(0, 3).join(', ')}${more}.`;
}
