// Records a warehouse in the current stored formats: tsx test/faults/record-fixture.ts test/fixtures/format-N
// The folder needs a project/ first, with its files in orders/.
// Record a fixture once, when its format is introduced, and never again.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { listNames } from '../../src/warehouse/catalog.js';
import { fixtureProject, placeholders } from './fixture.js';
import { filesBelow } from './orphans.js';

const dir = process.argv[2] ?? '';
if (existsSync(join(dir, 'hdfs'))) throw new Error(`${dir} has been recorded already.`);
const sandbox = fixtureProject(dir);
try {
  await sandbox.json('load', 'shop.orders', 'orders');
  await sandbox.json('run', '--var', 'bonus=1000');
  await sandbox.json('schedule', '--once');

  const warehouse = await sandbox.warehouse();
  const { root, store } = warehouse.namespace;
  const neutral = (text: string) =>
    Object.entries(placeholders(warehouse))
      .reduce((result, [name, value]) => result.replaceAll(value, name), text)
      .replaceAll(`"host":${JSON.stringify(hostname())}`, '"host":"recorder"')
      .replace(/,"(boot|pids|started|stamp)":"[^"]*"/g, '');
  for (const path of (await filesBelow(warehouse, root)).filter((name) => !name.endsWith('/_SUCCESS'))) {
    const bytes = (await warehouse.hdfs.read(path))!;
    const file = join(dir, 'hdfs', path.slice(root.length));
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, /\.json$|\/lock\.\d+$/.test(path) ? neutral(String(bytes)) : bytes);
  }

  const sql = warehouse.sql();
  const statements: string[] = [];
  for (const database of [store, ...['ref', 'shop'].map((name) => warehouse.namespace.database(name))]) {
    statements.push(`create database ${database}`);
    for (const table of (await listNames(sql, 'tables', database))!) {
      const { rows } = await sql.query(`show create table ${database}.${table}`);
      // Spark shows a Hive text table as one of its own, which could have only one column.
      statements.push(String(rows[0]?.[0]).trim().replace('USING text', 'STORED AS textfile'));
    }
  }
  writeFileSync(join(dir, 'catalog.hql'), neutral(`${statements.join(';\n')};\n`));
} finally {
  await sandbox.destroy();
}
