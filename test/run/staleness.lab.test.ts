import { expect } from 'chai';
import { dropNamespace } from '../../src/run/drop-namespace.js';
import { dropNode } from '../../src/run/drop-node.js';
import { rollback } from '../../src/run/rollback.js';
import { runProject } from '../../src/run/run-project.js';
import { projectStatus } from '../../src/run/status.js';
import { readState } from '../../src/warehouse/state/read-state.js';
import { failureOf } from '../support/failure.js';
import { model } from '../support/project.js';
import { Sandbox } from '../support/sandbox.js';

const NOON = "select id, unix_timestamp(timestamp'2020-06-01 12:00:00') as at from range(0, 4, 1, 2)";

describe('what makes a node stale', () => {
  const box = new Sandbox({
    'hql/d/noon.hql': model('columns: { at: Seconds since 1970. }', NOON),
    'hql/d/latest.hql': 'select max(at) as at, count(*) as n from d.noon',
  });
  after(() => box.destroy());

  const run = async (...select) => {
    const { nodes } = await box.using((warehouse) => runProject(warehouse, { select }));
    return Object.fromEntries(nodes.map((node) => [node.name, node]));
  };
  const built = async (...select) =>
    Object.values(await run(...select)).flatMap(({ name, status }) => (status === 'built' ? name : []));
  const configure = (spark) => box.write({ 'farehouse.yaml': `name: test\nspark: { ${spark} }\n` });
  const comments = async (table) => (await box.query(`describe ${table}`)).map(({ comment }) => comment);

  it("is not a column's description, which reaches the catalog all the same", async () => {
    await run();
    expect(await comments('d.noon')).to.deep.equal([null, 'Seconds since 1970.']);
    box.write({ 'hql/d/noon.hql': model("columns: { ID: It's the key. }", NOON) });
    expect(await built()).to.deep.equal([]);
    expect(await comments('d.noon')).to.deep.equal(["It's the key.", null]);
    const error = await failureOf(box.using((warehouse) => rollback(warehouse, 'd.noon')));
    expect(error.message).to.include('no earlier version');
  });

  it('is a setting that changes rows, and not one that only tunes', async () => {
    configure('spark.sql.shuffle.partitions: 3, spark.executor.memory: 2g, spark.sql.ansi.enabled: false');
    expect(await built()).to.deep.equal([]);
    configure('spark.sql.session.timeZone: Asia/Tokyo');
    expect((await run())['d.noon'].reason).to.equal('spark.sql.session.timeZone changed');
    expect(await box.query('select at from d.latest')).to.deep.equal([
      { at: BigInt(Date.UTC(2020, 5, 1, 3) / 1000) },
    ]);
  });

  it('is not an audit, which runs again by itself', async () => {
    box.write({ 'hql/d/noon.hql': model('audits: { unique: [at] }', NOON) });
    const { nodes } = await box.using(projectStatus);
    expect(nodes.map(({ status, outdated }) => [status, outdated])).to.deep.equal([
      ['stale', null],
      ['fresh', null],
    ]);
    const failed = await run();
    expect(failed['d.noon'].message).to.include('unique(at) failed: 3 rows of 4');
    expect(failed['d.latest'].status).to.equal('blocked');

    box.write({ 'hql/d/noon.hql': model('audits: { unique: [id] }', NOON) });
    const passed = await run();
    expect(passed['d.noon']).to.include({ status: 'unchanged', message: 'audited again' });
    expect(passed['d.latest'].status).to.equal('unchanged');
    expect((await run())['d.noon'].message).to.equal(null);
  });

  it('is the loss of one of its files, which also keeps its readers from being built', async () => {
    const warehouse = await box.warehouse();
    const [segment] = (await readState(warehouse)).nodes['d.noon'].current.tables['d.noon'].segments;
    const dir = warehouse.path('segments', segment.id);
    const parquet = (await warehouse.hdfs.list(dir)).find(({ name }) => name.endsWith('.parquet'));
    await warehouse.hdfs.remove(`${dir}/${parquet.name}`);

    box.write({ 'hql/d/latest.hql': 'select count(*) as n from d.noon' });
    expect((await run('d.latest'))['d.latest'].message).to.include('Files or tables of d.noon are missing');
    expect(await built()).to.deep.equal(['d.noon', 'd.latest']);
    expect(await box.query('select n from d.latest')).to.deep.equal([{ n: 4n }]);
  });

  it('is the clock, even after a rollback', async () => {
    box.write({ 'hql/d/now.hql': 'select current_timestamp as at' });
    await run('d.now');
    await run('d.now');
    const { rebuiltBecause } = await box.using((warehouse) => rollback(warehouse, 'd.now'));
    expect(rebuiltBecause).to.include('reads the clock');
    expect(await built('d.now')).to.deep.equal(['d.now']);
  });

  it('fails a reader of a node that was renamed, and keeps the old table for it', async () => {
    box.remove('hql/d/noon.hql');
    box.write({ 'hql/d/midday.hql': NOON });
    expect((await run('d.latest'))['d.latest'].message).to.match(
      /latest\.hql:1:27 {2}d\.noon is no longer refreshed/,
    );
    const error = await failureOf(box.using((warehouse) => dropNode(warehouse, 'd.noon')));
    expect(error.message).to.include('still read by hql/d/latest.hql');
  });
});

describe('a table with awkward columns', () => {
  const wide = Array.from({ length: 330 }, (_, n) => `${n} as ${'long_name_'.repeat(10)}${n}`).join(', ');
  const box = new Sandbox({
    'hql/d/wide.hql': `select ${wide}`,
    'hql/d/nested.hql': model(
      'columns: { s: A struct. }',
      "select named_struct('a b', 1.5, 'c', array(named_struct('d-e', 2))) as s where false",
    ),
  });
  after(() => box.destroy());

  it('is published though its names are too long for a view, or need quotes inside a type', async () => {
    expect(await box.run()).to.deep.equal({ 'd.nested': 'built', 'd.wide': 'built' });
    const [row] = await box.query('select * from d.wide');
    expect(Object.values(row)).to.deep.equal([...Array(330).keys()]);
    expect(await box.query('select s.`a b` from d.nested')).to.deep.equal([]);
  });
});

describe('dropping a namespace', () => {
  const box = new Sandbox({ 'hql/theirs/t.hql': 'select 1 as n', 'hql/ours/t.hql': 'select 2 as n' });
  after(async () => {
    await box.query('drop database if exists theirs cascade');
    await box.destroy();
  });

  it('leaves a database that someone else made, and its folder', async () => {
    const warehouse = await box.warehouse();
    const folder = `/tmp/${box.namespace}`;
    await box.query(`create database theirs location '${folder}'`);
    await warehouse.hdfs.write(`${folder}/notes.txt`, 'mine');
    await box.run();
    const kept = await dropNamespace(warehouse, new AbortController().signal);
    expect(kept).to.deep.equal([`${box.namespace}_theirs`]);
    expect(await box.query(`show databases like '${box.namespace}*'`)).to.deep.equal([
      { namespace: kept[0] },
    ]);
    expect(await box.query('show tables in theirs')).to.deep.equal([]);
    expect(String(await warehouse.hdfs.read(`${folder}/notes.txt`))).to.equal('mine');
  });
});
