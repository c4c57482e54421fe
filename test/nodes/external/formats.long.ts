import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { dropNamespace } from '../../../src/run/drop-namespace.js';
import { rollback } from '../../../src/run/rollback.js';
import { projectStatus } from '../../../src/run/status.js';
import { readTables } from '../../../src/tools/typegen/read-tables.js';
import { freshRows, Owner, runNodes } from '../../support/owner.js';
import { model } from '../../support/project.js';
import { Sandbox } from '../../support/sandbox.js';

const SETTINGS = 'name: test\nretention: 0s\nspark: { spark.sql.shuffle.partitions: 1 }\n';
const DAILY = 'partition: { by: dt, every: day }';
const signal = new AbortController().signal;

describe('externals of every format', function () {
  this.timeout(0);
  const box = new Sandbox({ 'farehouse.yaml': SETTINGS });
  const owner = new Owner(box);
  const sql = async (text) => (await box.warehouse()).sql().execute(text);
  const declare = (name, text) =>
    box.write({ [`hql/d/${name}.external.yaml`]: `location: ${owner.root}/${name}\n${text}\n` });
  const run = (...names) => runNodes(box, { select: names.map((name) => `d.${name}`) });
  const infer = async (name) => {
    const { path } = await box.json('infer', `d.${name}`, `${owner.root}/${name}`, '--external');
    return readFileSync(box.path(path), 'utf8').replace(/^(#.*|location.*|)\n/gm, '');
  };
  before(() => declare('none', 'format: json\ncolumns: { a: int }'));
  after(async () => {
    await owner.remove();
    await box.destroy();
  });

  it("reads Hive's text as Hive wrote it, and names the file of a line that does not parse", async () => {
    await sql(
      `insert overwrite directory '${owner.root}/hive/dt=2024-02-29' stored as textfile
      select 1, '', cast(null as string), array(1, null), map('k', array('x', 'y')), named_struct('a', 2.5D, 'b', date'2024-01-31'), array()`.replace(
        'array()',
        "array_remove(array('a'), 'a')",
      ),
    );
    await owner.write({
      'hive/dt=2024-03-01/bad': 'x\x01\x01\x01\x01\x01\\N\x01\n',
      'hive/dt=2024-03-02/short': '1\x01a\n',
    });
    declare(
      'hive',
      `format: text\n${DAILY}\ncolumns: { id: int, s: string, t: string, l: array<int>, m: 'map<string,array<string>>', r: 'struct<a:double,b:date>', e: array<string> }`,
    );
    const { hive } = await run('hive');
    expect(hive.message)
      .to.match(/03-01\/bad cannot be read as text.*its id is no int/)
      .and.match(/03-02\/short cannot.*number 2, not 7/);
    expect(await freshRows(box, 'select to_json(struct(*)) from d.hive')).to.deep.equal([
      '{"id":1,"s":"","l":[1,null],"m":{"k":["x","y"]},"r":{"a":2.5,"b":"2024-01-31"},"e":[],"dt":"2024-02-29"}',
    ]);
  });

  it('takes its columns from Avro files, and one that the owner adds later', async () => {
    await sql(`insert overwrite directory '${owner.root}/avro/dt=2024-01-01' using avro select 1 as a`);
    declare('avro', `format: avro\n${DAILY}`);
    expect((await run('avro')).avro).to.include({ status: 'built', rows: 1 });
    await sql(
      `insert overwrite directory '${owner.root}/avro/dt=2024-01-02' using avro select 2 as a, 'x' as b`,
    );
    expect((await run('avro')).avro.partitions.built).to.deep.equal(['2024-01-02']);
    expect(await freshRows(box, 'select a, b, day(dt) from d.avro order by a')).to.deep.equal([
      '1 null 1',
      '2 x 2',
    ]);
  });

  it('fails for JSON in which two records share a line, and says which folders it leaves out', async () => {
    await owner.write({
      'joined/dt=2024-01-01/a': '{"a": 1}\n\n',
      'joined/dt=2024-01-02/a': '{"a": 1}{"a": 2}\n',
      'joined/dt=2023-02-29/a': '{}',
    });
    declare('joined', `format: json\n${DAILY}\ncolumns: { a: int }`);
    const { joined } = await run('joined');
    expect(joined.partitions, joined.message).to.deep.include({
      built: ['2024-01-01'],
      failed: ['2024-01-02'],
    });
    expect(joined.message).to.match(/01-02\/a cannot be read as json.*more follows its first object/);
    expect(joined.warnings.join()).to.include('such as dt=2023-02-29');
  });

  it('holds a reader to its window, and publishes nothing for a column that the files lack', async () => {
    box.write({
      'hql/d/wide.hql': model(
        DAILY,
        'select count(*) as n from d.avro where dt between date_sub(${dt}, 1) and ${dt}',
      ),
    });
    expect((await run('wide')).wide.message).to.include('reads: { d.avro: -1..0 }');
    declare('avro', `format: avro\n${DAILY}\ncolumns: { aa: int }`);
    expect((await run('avro')).avro.message).to.match(
      /avro\.external\.yaml:4:\d+ {2}The files have no column `aa`/,
    );
    expect(await freshRows(box, 'select count(*) from d.avro')).to.deep.equal(['2']);
  });

  it('without partitions, follows the files, and has its readers wait while they are not ready', async () => {
    await sql(`insert overwrite directory '${owner.root}/plain' using parquet select 1 as a`);
    declare('plain', 'format: parquet\nready: _SUCCESS\ncolumns: { a: { description: A number. } }');
    box.write({ 'hql/d/total.hql': 'select sum(a) as total from d.plain' });
    expect((await run('plain', 'total')).total.status).to.equal('built');
    expect(await freshRows(box, 'describe d.plain')).to.deep.equal(['a int A number.']);

    await owner.remove('plain/_SUCCESS');
    await sql(`insert overwrite directory '${owner.root}/plain/more' using parquet select 2 as a`);
    expect(Object.values(await run('plain', 'total')).map(({ status }) => status)).to.deep.equal([
      'waiting',
      'waiting',
    ]);
    const { nodes } = await box.using((warehouse) => projectStatus(warehouse));
    expect(nodes.find(({ name }) => name === 'd.total')).to.include({
      status: 'waiting',
      reason: `waiting for ${owner.root}/plain/_SUCCESS`,
    });
    expect(nodes.find(({ name }) => name === 'd.none')?.reason).to.match(
      /none\.external\.yaml:1:\d+ {2}There is no folder/,
    );

    await owner.write({ 'plain/_SUCCESS': '' });
    await run('plain', 'total');
    expect(await freshRows(box, 'select * from d.total')).to.deep.equal(['3']);
    expect(await box.using((warehouse) => rollback(warehouse, 'd.plain')).catch(String)).to.include(
      'keeps no copy',
    );
  });

  it('is inferred from JSON by the hour, CSV and ORC, in a form that runs', async () => {
    await owner.write({
      'logs/2024/3/9/23/a.json.gz': gzipSync('{"id": 1, "at": {"x y": "a"}}\n'),
      'logs/2024/3/10/0/a.json': '{"id": 2}\n',
      'sales/day=20240131/a.csv':
        'Zip Code;price;sold\r\n01234;1.50;2024-01-31 10:00:00\r\n"9;\n9";2.00;\r\n',
      'sales/day=20240131/_SUCCESS': '',
    });
    await sql(`insert overwrite directory '${owner.root}/orc' using orc select 1L as a`);
    expect(await infer('logs')).to.equal(
      "format: json\ncolumns:\n  at: 'struct<`x y`: string>'\n  id: bigint\npartition:\n  by: dt\n  every: hour\n  path: '%Y/%m/%d/%H'\n",
    );
    expect(await infer('sales')).to.equal(
      'format: csv\ndelimiter: ;\ncolumns:\n  Zip Code: string\n  price: decimal(18,2)\n  sold: timestamp\npartition:\n  by: day\n  every: day\n  path: day=%Y%m%d\nready: _SUCCESS\n',
    );
    expect(await infer('orc')).to.include('format: orc\ncolumns:\n  a: bigint\n');
    await owner.write({
      'sales/day=20240201/a.csv': 'price;Zip Code;sold\n1;2;\n',
      'sales/day=20240201/_SUCCESS': '',
    });
    const { logs, sales, orc } = await run('logs', 'sales', 'orc');
    expect([logs.partitions?.built, orc.rows], `${logs.message} ${orc.message}`).to.deep.equal([
      ['2024-03-09T23', '2024-03-10T00'],
      1,
    ]);
    expect(sales.message).to.match(/20240201\/a\.csv cannot be read as csv.*header/);
    expect(await freshRows(box, 'select `Zip Code`, price from d.sales order by 2')).to.deep.equal([
      '01234 1.50',
      '9;\n9 2.00',
    ]);
  });

  it("leaves every one of the owner's files alone when its namespace is dropped", async () => {
    const before = await owner.snapshot();
    await box.using((warehouse) => dropNamespace(warehouse, signal));
    expect(await owner.snapshot()).to.deep.equal(before);
  });
});

describe('a table that is already in the catalog', function () {
  this.timeout(0);
  const box = new Sandbox({ 'farehouse.yaml': SETTINGS });
  const db = `o${box.namespace}`;
  const sql = (text) => box.using((warehouse) => warehouse.sql().query(text));
  const keep = (table) =>
    model(DAILY, `select sum(n) as n from ${db}.${table} where make_date(y, m, d) = \${dt}`);
  before(async () => {
    const partition =
      "partition: { by: dt, every: day, path: 'y=%Y/m=%m/d=%d' }\naudits: { not_null: [n] }\n";
    box.write({
      [`hql/${db}/text.external.yaml`]: partition,
      [`hql/${db}/parq.external.yaml`]: partition,
      [`hql/${db}/names.external.yaml`]: 'audits: { min_rows: 1 }\n',
      [`hql/${db}/of_text.hql`]: keep('text'),
      [`hql/${db}/of_parq.hql`]: keep('parq'),
      [`hql/${db}/of_names.hql`]: `select count(*) as n from ${db}.names`,
    });
    await sql(`create database ${db}`);
    await sql(`create table ${db}.names stored as orc as select 'a' as name`);
    for (const [table, format] of [
      ['text', 'textfile'],
      ['parq', 'parquet'],
    ]) {
      await sql(
        `create table ${db}.${table} (n int) partitioned by (y int, m int, d int, shop string) stored as ${format}`,
      );
      for (const day of [1, 2])
        await sql(
          `insert into ${db}.${table} partition (y = 2024, m = 1, d = ${day}, shop = 'a') values (${day})`,
        );
    }
  });
  after(async () => {
    await box.destroy();
    const other = new Sandbox();
    await other.query(`drop database if exists ${db} cascade`).finally(() => other.destroy());
  });

  it('is read under its own name in a namespace, and its readers follow its partitions', async () => {
    const first = await runNodes(box);
    expect(Object.values(first).filter(({ status }) => status !== 'built')).to.deep.equal([]);
    expect((await sql(`show views in ${box.namespace}_${db}`)).rows.map(([, name]) => name)).to.have.members([
      'of_text',
      'of_parq',
      'of_names',
    ]);
    const typed = await box.using((warehouse) => readTables(warehouse, []));
    expect(typed.find(({ name }) => name === `${db}.names`)?.columns).to.have.length(1);

    await sql(`insert into ${db}.text partition (y = 2024, m = 1, d = 2, shop = 'b') values (10)`);
    const second = await runNodes(box);
    expect(Object.keys(second).filter((name) => second[name].status !== 'unchanged')).to.have.members([
      'text',
      'of_text',
    ]);
    expect(second.of_text.partitions.built).to.deep.equal(['2024-01-02']);
    expect(await freshRows(box, `select n from ${db}.of_text order by dt`)).to.deep.equal(['1', '12']);
  });

  it('holds its readers to their windows, in either kind of format', async () => {
    const readers = { text: 'where make_date(y, m, d) <= ${dt}', parq: 'where n < year(${dt})' };
    for (const [table, filter] of Object.entries(readers))
      box.write({
        [`hql/${db}/of_${table}.hql`]: model(DAILY, `select sum(n) as n from ${db}.${table} ${filter}`),
      });
    const { of_text, of_parq } = await runNodes(box);
    expect(of_text.message).to.include(`reads: { ${db}.text: ..0 }`);
    expect(of_parq.message).to.include(`reads: { ${db}.parq: all }`);
    await box.using((warehouse) => dropNamespace(warehouse, signal));
    expect((await sql(`select sum(n) from ${db}.text`)).rows).to.deep.equal([[13n]]);
  });
});
