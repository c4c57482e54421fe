import { expect } from 'chai';
import { openPublisher } from '../../../src/run/open-publisher.js';
import { rollback } from '../../../src/run/rollback.js';
import { runProject } from '../../../src/run/run-project.js';
import { withLock } from '../../../src/warehouse/lock.js';
import { model } from '../../support/project.js';
import { Sandbox } from '../../support/sandbox.js';

const view = (factor: number, audits = ''): string =>
  model(`view: true\ncolumns: { m: Times ${factor}. }\n${audits}`, `select n * ${factor} as m, n from base`);

describe('a model that is a view', () => {
  const box = new Sandbox({
    'farehouse.yaml': 'name: test\nretention: 0s',
    'hql/d/base.sql': 'select * from values (1), (2) as t (n)',
    'hql/d/scaled.sql': view(10),
    'hql/d/copy.sql': model('incremental: true', 'select m from scaled'),
  });
  after(() => box.destroy());
  const run = () => box.using((warehouse) => runProject(warehouse));
  const valuesOf = async (table: string) =>
    (await box.query(`select m from ${table} order by m`)).map(({ m }) => m);

  it('is counted, described and read like any other, and has no files', async () => {
    const { nodes } = await run();
    expect(
      nodes.map(({ status, rows }) => [status, rows]),
      JSON.stringify(nodes),
    ).to.deep.equal(Array(3).fill(['built', 2]));
    expect(await valuesOf('d.copy')).to.deep.equal([10, 20]);
    expect((await box.query('describe d.scaled'))[0]).to.include({ col_name: 'm', comment: 'Times 10.' });
    const warehouse = await box.warehouse();
    const dirs = await warehouse.hdfs.list(warehouse.path('segments'));
    const own = dirs.find(({ name }) => name.startsWith('d__scaled'));
    expect(await warehouse.hdfs.list(warehouse.path('segments', own.name))).to.deep.equal([]);
  });

  it('is refused at a column that has no name', async () => {
    box.write({ 'hql/d/scaled.sql': model('view: true', 'select n as m, n + 1 from base') });
    expect((await run()).nodes[1].message).to.match(/scaled\.sql:4:16 .*Give this one an alias/);
  });

  it('keeps its earlier query when a new one fails an audit', async () => {
    box.write({ 'hql/d/scaled.sql': view(-1, 'audits: { checks: { positive: m > 0 } }') });
    expect((await run()).nodes.map(({ status }) => status)).to.deep.equal(['unchanged', 'failed', 'blocked']);
    expect(await valuesOf('d.scaled')).to.deep.equal([10, 20]);
  });

  it('can be rolled back, and a publish of it that was cut off is finished', async () => {
    box.write({ 'hql/d/scaled.sql': view(3) });
    await box.using((warehouse) => runProject(warehouse, { select: ['d.scaled'] }));
    await box.using((warehouse) => rollback(warehouse, 'd.scaled'));
    expect(await valuesOf('d.scaled')).to.deep.equal([10, 20]);

    await box.query('alter view d.scaled as select 0 as m');
    await box.using((warehouse) =>
      withLock(warehouse, { command: 'test' }, async (lock) => {
        const { writer } = await openPublisher(warehouse, lock);
        writer.update('d.scaled', { pending: true });
        await writer.close();
        await openPublisher(warehouse, lock);
      }),
    );
    expect(await valuesOf('d.scaled')).to.deep.equal([10, 20]);
  });
});
