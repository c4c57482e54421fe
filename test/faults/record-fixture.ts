// Records a warehouse in the current stored formats: tsx test/faults/record-fixture.ts test/fixtures/format-N
// The folder needs a project/ first, with its files in orders/.
// Record a fixture once, when its format is introduced, and never again.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { listNames } from '../../src/warehouse/catalog.js';
import { BUILD, parsePartitionId, PERIOD } from '../../src/warehouse/partitions/store.js';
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
      // These describe this machine. A partition's stamp, which has 12 digits, does not.
      .replace(/,"(boot|pids|started|stamp)":"(?![0-9a-f]{12}")[^"]*"/g, '');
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
    const tables = (await listNames(sql, 'tables', database))!;
    // A view comes after the tables that it reads.
    for (const table of tables.toSorted(
      (a, b) => Number(a.endsWith('_view')) - Number(b.endsWith('_view')),
    )) {
      const { rows } = await sql.query(`show create table ${database}.${table}`);
      // Spark shows a Hive text table as one of its own, which could have only one column.
      statements.push(String(rows[0]?.[0]).trim().replace('USING text', 'STORED AS textfile'));
    }
  }
  for (const { name } of await warehouse.hdfs.list(warehouse.path('segments'))) {
    const key = parsePartitionId(name);
    if (!key) continue;
    const spec = `${PERIOD} = '${key.value}', ${BUILD} = '${key.build}'`;
    statements.push(
      `alter table ${store}.${key.store} add partition (${spec}) location '${warehouse.path('segments', name)}'`,
    );
  }
  writeFileSync(join(dir, 'catalog.hql'), neutral(`${statements.join(';\n')};\n`));
} finally {
  await sandbox.destroy();
}
