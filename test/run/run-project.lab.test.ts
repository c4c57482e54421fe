import { expect } from 'chai';
import { SMALL } from '../faults/shop.js';
import { model } from '../support/project.js';
import { Sandbox } from '../support/sandbox.js';

const settings = (top = 4) =>
  `name: test\nvars: { top: ${top}, label: "it's \${system:user.name}" }\nspark: ${JSON.stringify(SMALL)}\n`;
const AUDITS = 'description: Numbers\naudits: { unique: [n], min_rows: 1 }';

describe('a run', () => {
  const box = new Sandbox({
    'farehouse.yaml': settings(),
    'hql/d/numbers.hql': model(AUDITS, 'select id as n from range(${top})'),
    'hql/d/total.hql': 'select sum(d.n) as total from d.numbers d',
    'hql/e/label.hql': 'select ${label} as label',
  });
  after(() => box.destroy());
  const total = async () => (await box.query('select total from d.total'))[0].total;
  const built = (statuses) => Object.keys(statuses).filter((name) => statuses[name] === 'built');
  const standing = async () =>
    Object.fromEntries(
      JSON.parse((await box.cli('status', '--json')).stdout).nodes.map((n) => [n.name, n.status]),
    );

  it('only says what it would do in a dry run', async () => {
    expect((await box.cli('run', '--dry-run')).stdout).to.match(
      /would build +d\.total +it has never been built/,
    );
    const warehouse = await box.warehouse();
    expect(await warehouse.hdfs.stat(warehouse.namespace.root)).to.equal(undefined);
  });

  it('blocks a selected node whose input was never built, and says what to run', async () => {
    const { code, stderr } = await box.cli('run', 'd.total');
    expect(code).to.equal(1);
    expect(stderr).to.include('farehouse run +d.total');
  });

  it('builds every node, and shows only the public names', async () => {
    const result = await box.json('run');
    expect(result.ok).to.equal(true);
    expect(result.nodes[0]).to.include({
      name: 'd.numbers',
      kind: 'model',
      status: 'built',
      rows: 4,
      message: null,
    });
    expect(await total()).to.equal(6n);
    expect(await box.query('select * from e.label')).to.deep.equal([{ label: "it's ${system:user.name}" }]);
    expect((await box.query('show tables in d')).map(({ tableName }) => tableName)).to.deep.equal([
      'numbers',
      'total',
    ]);
  });

  it('builds nothing the second time', async () => {
    expect(Object.values(await box.run())).to.deep.equal(['unchanged', 'unchanged', 'unchanged']);
  });

  it('rebuilds only what depends on a changed variable', async () => {
    box.write({ 'farehouse.yaml': settings(5) });
    expect(await standing()).to.deep.equal({ 'd.numbers': 'stale', 'd.total': 'stale', 'e.label': 'fresh' });
    expect(built(await box.run())).to.deep.equal(['d.numbers', 'd.total']);
    expect(await total()).to.equal(10n);
  });

  it('rebuilds only a changed model, and passes on a new description without a rebuild', async () => {
    box.write({
      'hql/d/total.hql': 'select sum(n) * 10 as total from d.numbers',
      'hql/d/numbers.hql': model(
        AUDITS.replace('Numbers', "Some o' them"),
        'select id as n from range(${top})',
      ),
    });
    expect(built(await box.run())).to.deep.equal(['d.total']);
    expect(await box.query('describe extended d.numbers')).to.deep.include({
      col_name: 'Comment',
      data_type: "Some o' them",
      comment: '',
    });
  });

  it('keeps a rollback until it is forced, and brings dependants in line', async () => {
    expect((await box.json('rollback', 'd.numbers')).stale).to.deep.equal(['d.total']);
    expect(await box.query('select count(*) as n from d.numbers')).to.deep.equal([{ n: 4n }]);
    expect(built(await box.run())).to.deep.equal(['d.total']);
    expect(await total()).to.equal(60n);
    expect((await box.cli('rollback', 'd.numbers')).stderr).to.include('no earlier version');
    expect(built(await box.run('d.numbers+', '--force'))).to.deep.equal(['d.numbers', 'd.total']);
    expect(await total()).to.equal(100n);
  });

  const failures = [
    [
      'a failed audit',
      'select 1 as n from range(3)',
      /numbers\.hql:3:20 {2}The audit unique\(n\) failed: 2 rows of 3 .*"1"/,
    ],
    [
      'a misspelled column',
      'select ${top},\n  idd as n from range(3)',
      /numbers\.hql:6:3 {2}There is no column `idd`\. Did you mean `id`\?\n.*\n.*\| {3}\^/,
    ],
    ['bad syntax', "select '😀' as n from range(3) where and or", /numbers\.hql:5:\d+ {2}.*Syntax error/],
    [
      'a table that does not exist',
      'select * from e.lable',
      /numbers\.hql:5:15 {2}There is no table e\.lable\. Did you mean `e\.label`/,
    ],
    [
      'an error while it runs',
      "select raise_error('no luck') is null as n from range(3)",
      /numbers\.hql:5:1 {2}.*no luck/,
    ],
  ];
  for (const [name, sql, message] of failures) {
    it(`changes nothing after ${name}, blocks what depends on it, and exits 1 with file and line`, async () => {
      box.write({ 'hql/d/numbers.hql': model(AUDITS, sql) });
      const { code, stdout, stderr } = await box.cli('run', '--json');
      expect(code).to.equal(1);
      expect(JSON.parse(stdout).nodes.map(({ status }) => status)).to.deep.equal([
        'failed',
        'blocked',
        'unchanged',
      ]);
      expect(stderr).to.match(message).and.not.include('\tat ');
      expect(await box.query('select count(*) as n from d.numbers')).to.deep.equal([{ n: 5n }]);
    });
  }

  it('shows the failure in status and history', async () => {
    const status = await box.cli('status');
    expect(status.code).to.equal(1);
    expect(status.stdout).to.match(/failed +d\.numbers[^]*no luck[^]*stale +d\.total.*d\.numbers failed/);
    const [last] = (await box.json('history')).runs;
    expect(last.outcome).to.equal('failed');
    expect((await box.cli('history', last.run)).stdout).to.include("select raise_error('no luck')");
  });

  it('rebuilds a table that was dropped by hand, or whose files were deleted', async () => {
    box.write({ 'hql/d/numbers.hql': model(AUDITS, 'select id as n from range(${top})') });
    const { hdfs, namespace } = await box.warehouse();
    await box.query('drop view d.total');
    const segments = `${namespace.root}/engine/segments`;
    for (const { name } of await hdfs.list(segments))
      if (name.startsWith('e__label')) await hdfs.remove(`${segments}/${name}`);
    expect(built(await box.run())).to.deep.equal(['d.total', 'e.label']);
    expect(await total()).to.equal(100n);
  });

  it('rebuilds a model that reads the clock or a table it cannot track, and leaves a stranger its name', async () => {
    await box.query('create view e.own as select 7 as x');
    box.write({
      'hql/e/clock.hql': 'select current_date as day',
      'hql/e/outside.hql': 'select * from e.own',
    });
    await box.run();
    expect(built(await box.run())).to.deep.equal(['e.clock', 'e.outside']);

    box.write({ 'hql/e/own.hql': 'select 8 as x' });
    const { code, stderr } = await box.cli('run', 'e.own');
    expect(code).to.equal(1);
    expect(stderr).to.include('Farehouse did not make it');
    expect(await box.query('select x from e.own')).to.deep.equal([{ x: 7 }]);
    await box.query('drop view e.own');
  });

  it('keeps a node whose file is gone until it is dropped', async () => {
    expect((await box.cli('drop', 'e.clock')).code).to.equal(2);
    box.remove('hql/e/clock.hql');
    expect(JSON.parse((await box.cli('status', '--json')).stdout).removed).to.deep.equal(['e.clock']);
    expect(await box.json('drop', 'e.clock')).to.deep.equal({ dropped: ['e.clock'] });
    expect((await box.query('show tables in e')).map(({ tableName }) => tableName)).to.deep.equal([
      'label',
      'outside',
    ]);
  });
});
