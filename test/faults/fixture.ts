import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ProjectWarehouse } from '../../src/project-warehouse.js';
import { listFiles } from '../../src/project/project-files.js';
import { splitStatements } from '../../src/sql/split-statements.js';
import { Sandbox } from '../support/sandbox.js';

/** What differs from one copy of a fixture to the next. The store comes first, since its name holds the namespace. */
export function placeholders({ namespace }: ProjectWarehouse): Record<string, string> {
  return { __STORE__: namespace.store, __NAMESPACE__: namespace.name! };
}

export function fixtureProject(dir: string): Sandbox {
  const sandbox = new Sandbox();
  cpSync(join(dir, 'project'), sandbox.dir, { recursive: true });
  return sandbox;
}

/** Puts a recorded warehouse into HDFS and the metastore, with no help from the code that reads it. */
export async function restoreFixture(dir: string, warehouse: ProjectWarehouse): Promise<void> {
  const fill = (text: string) =>
    text.replace(/__(STORE|NAMESPACE)__/g, (name) => placeholders(warehouse)[name]!);
  for (const name of listFiles(dir, 'hdfs')) {
    const bytes = readFileSync(join(dir, name));
    const path = warehouse.namespace.root + name.slice('hdfs'.length);
    await warehouse.hdfs.write(path, name.endsWith('.json') ? fill(String(bytes)) : bytes);
    // How a released lock is marked.
    if (/\/lock\.\d+$/.test(name)) await warehouse.hdfs.touch(path, 1);
  }
  for (const { text } of splitStatements(fill(readFileSync(join(dir, 'catalog.hql'), 'utf8'))))
    await warehouse.sql().execute(text);
}
