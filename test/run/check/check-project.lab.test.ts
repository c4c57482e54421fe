import { expect } from 'chai';
import { model } from '../../support/project.js';
import { Sandbox } from '../../support/sandbox.js';

describe('check, on an empty warehouse', () => {
  const box = new Sandbox({
    'migrations/1_a.hql': [
      'create database r;',
      "create table r.regions (id int comment 'a, b', tags map<string, int>) partitioned by (day date) stored as parquet;",
      'alter table r.regions add columns (label string);',
      'create view r.named (region, title) as select id, label from r.regions;',
    ].join('\n'),
    'hql/d/orders.source.yaml': [
      'columns:',
      '  id: int',
      '  amount: decimal(8,2)',
      '  day: date',
      "  twice: { type: int, derive: 'amount * two' }",
      'rules:',
      '  sound: nosuch(amount) > 0',
      'partition: { by: day, every: day }',
    ].join('\n'),
    'hql/d/good.sql':
      "with orders as (select id, amount from orders)\nselect orders.*, title, tags['a'] as a\nfrom orders join r.named on id = region join r.regions using (id)",
    'hql/d/typo.hql': 'select id,\n  amuont\nfrom d.orders',
    'hql/d/below_typo.hql': 'select amount from typo',
    'hql/d/no_table.hql': 'with totals as (select 1 as n)\nselect n from totls',
    'hql/d/void.hql': 'select id, null as nothing from orders',
    'hql/d/invalid.hql': 'select ${nosuch}',
    'hql/d/below_invalid.hql': 'table invalid',
    'hql/d/audited.hql': model(
      'audits:\n  not_null: [idd]\n  references: { id: d.good.identity }\n  checks: { big: id > (select max(id) from good) }',
      'select id from orders',
    ),
    'hql/d/running.hql': model(
      'partition: { by: day, every: day }\nreads: { d.running: -1 }\ncolumns: { total: { type: bigint } }',
      'select sum(amount) + (select max(totl) from running) as total from orders where day = ${day}',
    ),
    'hql/d/spread.anova.yaml': 'table: d.good\nfactor: titel\nresponse: amount',
    'hql/d/fit.ml.yaml':
      'table: d.good\nalgorithm: linear\nlabel: amount\nderive: { half: id / 2 }\nfeatures: { numeric: [half, aa] }',
    'hql/d/report.yaml': 'blocks:\n  - chart: Amounts\n    from: d.good\n    x: title\n    y: amounts',
  });
  let result;
  before(async () => (result = await box.cli('check', '--json')));
  after(async () => {
    box.remove('hql/d/invalid.hql');
    await box.destroy();
  });

  const EXPECTED = [
    ['d.audited', 3, 14, 'Did you mean `id`'],
    ['d.audited', 4, 17, 'no column `identity`'],
    ['d.fit', 5, 29, 'd.good has no column `aa`'],
    ['d.invalid', 1, 8, '`nosuch` is not defined'],
    ['d.no_table', 2, 15, 'Did you mean `totals`'],
    ['d.orders', 5, 31, 'no column `two`'],
    ['d.orders', 7, 10, 'nosuch'],
    [null, 5, 8, 'Did you mean `amount`'],
    ['d.running', 6, 34, 'Did you mean `total`'],
    ['d.spread', 2, 9, 'Did you mean `title`'],
    ['d.typo', 2, 3, 'Did you mean `amount`'],
    ['d.void', 1, 12, 'cast(null as string)'],
  ];

  it('reports each mistake once, at its line and column', () => {
    const { ok, problems } = JSON.parse(result.stdout);
    expect([result.code, ok]).to.deep.equal([1, false]);
    expect(problems.map(({ node, line, column }) => [node, line, column])).to.deep.equal(
      EXPECTED.map((problem) => problem.slice(0, 3)),
    );
    problems.forEach(({ message }, at) => expect(message).to.include(EXPECTED[at][3]));
    expect(problems.at(-2).excerpt).to.equal('  2 |   amuont\n    |   ^');
  });

  it('names the nodes that a mistake kept it from', () => {
    const skipped = JSON.parse(result.stdout).skipped.map(({ node }) => node);
    expect(skipped).to.have.members(['d.below_typo', 'd.below_invalid']);
  });

  it('leaves nothing behind', async () => {
    box.write({ 'hql/d/invalid.hql': 'select 1 as n' });
    const { hdfs, namespace } = await box.warehouse();
    expect(await hdfs.stat(namespace.root)).to.equal(undefined);
    expect(await box.query(`show databases like '${box.namespace}*'`)).to.deep.equal([]);
  });
});
