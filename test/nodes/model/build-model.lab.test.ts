import { expect } from 'chai';
import { model } from '../../support/project.js';
import { Sandbox } from '../../support/sandbox.js';

const SOURCE = 'columns:\n  id: { type: int, required: true }\n  amount: { type: int }\n';
const DOUBLED =
  'with sales as (select d.sales.id, sales.amount from d.sales where id > 0)\nselect id, amount * 2 as twice from sales';
const csv = (from, to, amount) =>
  `id,amount\n${Array.from({ length: to - from }, (_, i) => `${from + i},${amount}\n`).join('')}`;

describe('models over sources', () => {
  const box = new Sandbox({
    'hql/d/sales.source.yaml': SOURCE,
    'hql/d/refunds.source.yaml': SOURCE,
    'hql/d/doubled.hql': model('incremental: true\naudits: { not_null: [twice], min_rows: 1 }', DOUBLED),
    'hql/d/full.hql': DOUBLED,
    'hql/d/refund_total.hql': model('audits: { min_rows: 1 }', 'select sum(amount) as total from d.refunds'),
    'hql/d/both.hql':
      'select count(*) as n from (select amount from d.sales union all select total from d.refund_total)',
    'hql/d/unrefunded.hql': 'select s.id from d.sales s left join d.refunds r using (id) where r.id is null',
    'hql/d/matched.hql': model('audits: { min_rows: 1 }', 'select id from d.sales join d.refunds using (id)'),
  });
  after(() => box.destroy());

  const load = (name, content) => (box.write({ [name]: content }), box.json('load', 'd.sales', name));
  async function expectRows(count, sum) {
    const [incremental, full] = await Promise.all(
      ['doubled', 'full'].map((name) => box.query(`select * from d.${name} order by id`)),
    );
    expect(incremental).to.deep.equal(full);
    expect([full.length, full.reduce((total, { twice }) => total + twice, 0)]).to.deep.equal([count, sum]);
  }

  it('have no data before a file is loaded, and that is no failure', async () => {
    const statuses = await box.run();
    const withRows = Object.keys(statuses).filter((name) => statuses[name] !== 'no-data');
    // An aggregate over an empty table has a row.
    expect(withRows).to.have.members(['d.refund_total', 'd.both']);
  });

  it('are built when only some of their sources have data', async () => {
    await load('a.csv', csv(0, 101, 1));
    expect(await box.run()).to.include({
      'd.doubled': 'built',
      'd.both': 'built',
      'd.refund_total': 'unchanged',
      'd.unrefunded': 'built',
      'd.matched': 'no-data',
    });
    expect(await box.query('select n from d.both')).to.deep.equal([{ n: 102n }]);
    expect(await box.query('select count(*) as n from d.unrefunded')).to.deep.equal([{ n: 101n }]);
    await expectRows(100, 200);
  });

  it('process only new rows when incremental', async () => {
    await load('b.csv', csv(200, 203, 5));
    const doubled = (await box.json('run', '+d.doubled', '+d.full')).nodes.find(
      ({ name }) => name === 'd.doubled',
    );
    expect(doubled).to.include({ rows: 103, message: 'processed 3 rows of d.sales' });
    await expectRows(103, 230);
  });

  it('audit the new rows', async () => {
    await load('b.csv', csv(200, 203, ''));
    const { code, stderr } = await box.cli('run', '+d.doubled');
    expect(code).to.equal(1);
    expect(stderr).to.include('3 rows of 103 are NULL');
  });

  it('equal a full rebuild after a replace and an unload', async () => {
    await load('b.csv', csv(200, 202, 7));
    await box.run('+d.doubled', '+d.full');
    await expectRows(102, 228);
    await box.json('unload', 'd.sales', 'a.csv');
    await box.run('+d.doubled', '+d.full');
    await expectRows(2, 28);
  });

  it('meet their audits when their last file is taken back, and become empty only if they pass', async () => {
    await box.json('unload', 'd.sales', 'b.csv');
    const { code, stdout } = await box.cli('run', '--json', '+d.doubled', '+d.full');
    const [sales, doubled, full] = ['sales', 'doubled', 'full'].map((name) =>
      JSON.parse(stdout).nodes.find((node) => node.name === `d.${name}`),
    );
    expect(code).to.equal(1);
    expect(sales).to.include({ status: 'built', rows: 0 });
    expect(sales.warnings.join()).to.include('farehouse rollback d.sales');
    expect(full).to.include({ status: 'built', rows: 0 });
    expect(doubled.message).to.include('min_rows(1) failed');
    expect(await box.query('select count(*) as n from d.doubled')).to.deep.equal([{ n: 2n }]);
  });
});
