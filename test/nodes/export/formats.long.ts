import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { loadFiles } from '../../../src/nodes/source/landing/load-files.js';
import { dropNamespace } from '../../../src/run/drop-namespace.js';
import { dropNode } from '../../../src/run/drop-node.js';
import { freshRows, runNodes } from '../../support/owner.js';
import { model } from '../../support/project.js';
import { Sandbox } from '../../support/sandbox.js';

const ROWS = String.raw`select * from values
  (1, 'a,"b"\nc\r\nd', timestamp'2024-02-29 01:02:03.000004', array('x', 'y'), 0.10),
  (2, ' café\t\\', null, array(), -3.00),
  (3, '', null, null, null),
  (4, null, null, null, null) t (id, text, at, tags, price)`;
const READ_CSV =
  'import csv, json, sys; print(json.dumps(list(csv.reader(open(sys.argv[1], newline="", encoding="utf-8"), strict=True))))';

describe('exports of every format', function () {
  this.timeout(0);
  const days = (to) =>
    model(`partition: { by: dt, every: day, from: 2024-01-01, to: ${to} }`, 'select day(${dt}) as n');
  const box = new Sandbox({
    'farehouse.yaml': 'name: test\nretention: 0s\nspark: { spark.sql.shuffle.partitions: 2 }\n',
    'hql/d/odd.hql': ROWS,
    'hql/d/by_day.hql': days('2024-01-02'),
    'hql/d/back.source.yaml':
      "verbatim: true\ncolumns: { id: int, text: string, at: timestamp, tags: array<string>, price: 'decimal(3,2)' }\n",
    'hql/x/local.export.yaml': 'table: d.odd\nfile: out/odd.csv\nformat: csv\n',
    'hql/x/json.export.yaml': 'table: d.odd\nto: /json\nformat: json\n',
    'hql/x/orc.export.yaml': 'table: d.odd\nto: /orc\nformat: orc\n',
    'hql/x/days.export.yaml': 'table: d.by_day\nto: /days\nformat: parquet\n',
    'hql/x/early.export.yaml': 'table: d.back\nto: /early\nformat: tsv\n',
  });
  const local = box.path(`out/odd.${box.namespace}.csv`);
  let first;
  let hdfs;
  before(async () => {
    first = await runNodes(box);
    ({ hdfs } = await box.warehouse());
  });
  after(() => box.destroy());

  const run = (...names) => runNodes(box, { select: names });
  const differences = (table) =>
    freshRows(
      box,
      `(from d.odd select * except all from ${table} select *) union all (from ${table} select * except all from d.odd select *)`,
    );
  const textOf = async (dir) => {
    const files = (await hdfs.list(dir)).filter(({ name }) => !name.startsWith('_'));
    return (await Promise.all(files.map(({ name }) => hdfs.read(`${dir}/${name}`)))).join('');
  };

  it("write a CSV file that Python reads as RFC 4180, beside production's", () => {
    expect(first.local, first.local.message).to.include({ status: 'built', rows: 4, path: local });
    expect(existsSync(box.path('out/odd.csv'))).to.equal(false);
    const [header, ...rows] = JSON.parse(String(execFileSync('python3', ['-c', READ_CSV, local])));
    expect([header, ...rows.sort()]).to.deep.equal([
      ['id', 'text', 'at', 'tags', 'price'],
      ['1', 'a,"b"\nc\r\nd', '2024-02-29 01:02:03.000004', '["x","y"]', '0.10'],
      ['2', ' café\t\\', '', '[]', '-3.00'],
      ['3', '', '', '', ''],
      ['4', '', '', '', ''],
    ]);
  });

  it('write JSON, ORC and Parquet by period', async () => {
    expect((await textOf(first.json.path)).split('\n')).to.include(
      '{"id":1,"text":"a,\\"b\\"\\nc\\r\\nd","at":"2024-02-29T01:02:03.000004Z","tags":["x","y"],"price":0.10}',
    );
    expect(await differences(`orc.\`${first.orc.path}\``)).to.deep.equal([]);
    expect(
      await freshRows(box, `select n, string(dt) from parquet.\`${first.days.path}\` order by n`),
    ).to.deep.equal(['1 2024-01-01', '2 2024-01-02']);
  });

  it('write nothing for a table whose data has not come, and load back to the same rows', async () => {
    expect([first.early.status, await hdfs.stat(first.early.path)]).to.deep.equal(['no-data', undefined]);
    await box.using((warehouse) => loadFiles(warehouse, 'd.back', [local], {}));
    const { early } = await run('d.back', 'x.early');
    expect(await textOf(early.path)).to.match(/^id\ttext\tat\ttags\tprice\n/);
    expect(await differences('d.back')).to.deep.equal([]);
  });

  it('write again what was deleted, and remove the folder of a period that the table no longer has', async () => {
    await hdfs.remove(first.json.path);
    await hdfs.remove(`${first.days.path}/dt=2024-01-01/_SUCCESS`);
    box.write({ 'hql/d/by_day.hql': days('2024-01-01') });
    const { json, days: exported } = await run('d.by_day', 'x.json', 'x.days');
    expect(json).to.include({ status: 'built', reason: `${json.path} does not hold its last version` });
    expect(exported.partitions).to.deep.include({ built: ['2024-01-01'], removed: ['2024-01-02'] });
    expect((await hdfs.list(exported.path)).map(({ name }) => name)).to.deep.equal([
      '_SUCCESS',
      '_farehouse.json',
      'dt=2024-01-01',
    ]);
  });

  it('refuse a folder or file that they did not make, or that holds more than they wrote', async () => {
    const root = first.json.path.replace(/\/json$/, '');
    await hdfs.write(`${root}/theirs/data.csv`, 'theirs');
    await hdfs.write(`${first.days.path}/dt=2024-01-01/notes.txt`, 'theirs');
    box.write({
      'hql/x/theirs.export.yaml': 'table: d.odd\nto: /theirs\nformat: csv\n',
      'hql/x/inside.export.yaml': 'table: d.odd\nto: /orc/inside\nformat: csv\n',
      'hql/x/taken.export.yaml': 'table: d.odd\nfile: taken.csv\nformat: csv\n',
      [`taken.${box.namespace}.csv`]: 'theirs',
    });
    const nodes = await runNodes(box, { select: ['x.theirs', 'x.inside', 'x.taken', 'x.days'], force: true });
    expect(nodes.theirs.message).to.match(/theirs\.export\.yaml:2:5 .*did not make it/);
    expect(nodes.taken.message).to.match(/taken\.export\.yaml:2:7 .*did not make it/);
    expect(nodes.inside.message).to.include('overlaps /orc, which hql/x/orc.export.yaml names');
    expect(nodes.days.message).to.include('notes.txt is not part of the export');
    expect(await textOf(`${root}/theirs`)).to.equal('theirs');
  });

  it("stay when their node is dropped, and a namespace's go with it", async () => {
    box.remove('hql/x/json.export.yaml');
    await box.using((warehouse) => dropNode(warehouse, 'x.json'));
    expect(await textOf(first.json.path)).to.include('"id":4');
    await box.using((warehouse) => dropNamespace(warehouse, new AbortController().signal));
    expect([existsSync(local), await hdfs.stat(first.json.path)]).to.deep.equal([false, undefined]);
    expect(readFileSync(box.path(`taken.${box.namespace}.csv`), 'utf8')).to.equal('theirs');
  });
});
