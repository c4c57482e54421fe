import { expect } from 'chai';
import { loadFiles } from '../../../src/nodes/source/landing/load-files.js';
import { unloadFiles } from '../../../src/nodes/source/landing/unload-files.js';
import { rollback } from '../../../src/run/rollback.js';
import { runProject } from '../../../src/run/run-project.js';
import { model } from '../../support/project.js';
import { Sandbox } from '../../support/sandbox.js';

const DAILY = 'partition: { by: dt, every: day }';
const RECENT = 'select sum(amount) as spent from d.orders where day between date_sub(${dt}, 2) and ${dt}';
const BALANCE = model(
  `${DAILY}\nreads: { d.balance: -1 }\ncolumns: { total: { type: bigint, description: All so far. } }`,
  `select sum(amount) as total from (
     select amount from d.orders where day = \${dt}
     union all
     select total from d.balance where dt = date_sub(\${dt}, 1))`,
);

describe('partitioned nodes', () => {
  const box = new Sandbox({
    'farehouse.yaml': 'name: test\nretention: 0s\nspark: { spark.sql.shuffle.partitions: 1 }\n',
    'hql/d/orders.source.yaml':
      'columns: { day: date, amount: int }\npartition: { by: day, every: day }\nmax_rejects: 0.5\n',
    'hql/d/recent.hql': model(
      `${DAILY}\nreads: { d.orders: -2..0 }\naudits: { checks: { small: spent < 5000 } }`,
      RECENT,
    ),
    'hql/d/balance.hql': BALANCE,
    'hql/d/monthly.hql': model(
      'partition: { by: month, every: month }',
      'select max(spent) as top from d.recent where dt >= ${month} and dt < ${month_end}',
    ),
  });
  after(() => box.destroy());

  const load = (name, rows) => {
    box.write({ [name]: `day,amount\n${rows.join('\n')}\n` });
    return box.using((warehouse) => loadFiles(warehouse, 'd.orders', [box.path(name)], {}));
  };
  const run = async (options = {}) => {
    const { nodes } = await box.using((warehouse) => runProject(warehouse, options));
    return Object.fromEntries(nodes.map((node) => [node.name.slice(2), node]));
  };
  const built = (node) => (
    expect(node.partitions, node.message).to.exist,
    node.partitions.built.map((label) => label.slice(5))
  );
  const column = async (name, table) =>
    (await box.query(`select ${name} as value from d.${table} order by dt`)).map(({ value }) =>
      Number(value),
    );

  it('build every period that is due, an empty one and a leap day too, and say what they wait for', async () => {
    await load('a.csv', ['2024-02-27,1', '2024-02-29,10', '2024-03-01,100', '2024-03-02,1000', ',7']);
    const { orders, recent, balance, monthly } = await run();
    expect(built(orders)).to.deep.equal(['02-27', '02-29', '03-01', '03-02']);
    expect(recent.partitions).to.deep.include({ failed: [], outdated: 0, waiting: '2024-03-03' });
    expect(built(balance)).to.deep.equal(['02-27', '02-28', '02-29', '03-01', '03-02']);
    expect([built(monthly), monthly.partitions.waiting]).to.deep.equal([['02'], '2024-03']);
    expect(await column('spent', 'recent')).to.deep.equal([1, 1, 11, 110, 1110]);
    expect(await column('total', 'balance')).to.deep.equal([1, 1, 11, 111, 1111]);
    expect(await box.query('select count(*) as n from d.orders_rejects')).to.deep.equal([{ n: 1n }]);
    expect((await box.query('describe d.balance')).map(Object.values)).to.deep.equal([
      ['total', 'bigint', 'All so far.'],
      ['dt', 'date', null],
    ]);
    expect(Object.values(await run()).map(({ status }) => status)).to.deep.equal(Array(4).fill('unchanged'));
  });

  it('rebuild just the periods that a late row affects, all the way down', async () => {
    await load('b.csv', ['2024-02-28,2']);
    const { orders, recent, balance, monthly } = await run();
    expect([orders, recent, balance, monthly].map(built)).to.deep.equal([
      ['02-28'],
      ['02-28', '02-29', '03-01'],
      ['02-28', '02-29', '03-01', '03-02'],
      ['02'],
    ]);
    expect(await column('spent', 'recent')).to.deep.equal([1, 3, 13, 112, 1110]);
    expect(await column('total', 'balance')).to.deep.equal([1, 3, 13, 113, 1113]);
  });

  it('roll a run back, and keep that until those periods change', async () => {
    await box.using((warehouse) => rollback(warehouse, 'd.recent'));
    await load('c.csv', ['2024-03-03,20']);
    expect(built((await run({ select: ['+d.recent'] })).recent)).to.deep.equal(['03-03']);
    expect(await column('spent', 'recent')).to.deep.equal([1, 1, 11, 110, 1110, 1120]);
    const { recent } = await run({ select: ['d.recent'], force: true, from: '2024-02', to: '2024-03-01' });
    expect(built(recent)).to.deep.equal(['02-27', '02-28', '02-29', '03-01']);
    expect(await column('spent', 'recent')).to.deep.equal([1, 3, 13, 112, 1110, 1120]);
  });

  it('keep the old rows of a period that fails its audit, and block only what reads it', async () => {
    await load('b.csv', ['2024-02-27,4990', '2024-02-28,2']);
    const { recent, monthly } = await run({ exclude: ['d.balance'] });
    expect(recent).to.deep.include({ status: 'failed' });
    expect([built(recent), recent.partitions.failed]).to.deep.equal([['02-27', '02-28'], ['2024-02-29']]);
    expect(recent.message).to.include('checks(small) failed: in 2024-02-29');
    expect(monthly.status).to.equal('blocked');
    expect(await column('spent', 'recent')).to.deep.equal([4991, 4993, 13, 112, 1110, 1120]);
    const { code, stdout } = await box.cli('status');
    expect(code).to.equal(1);
    expect(stdout).to.include('built 2024-02-27..2024-03-03; failed 2024-02-29');
  });

  it('take out the periods that an unloaded file alone reached', async () => {
    await box.using((warehouse) => unloadFiles(warehouse, 'd.orders', ['b.csv', 'c.csv'], {}));
    const { recent } = await run({ select: ['+d.recent'] });
    expect(recent.partitions.removed).to.deep.equal(['2024-03-03']);
    expect(await column('spent', 'recent')).to.deep.equal([1, 1, 11, 110, 1110]);
  });

  it('give each period its own rows when one scan serves many', async () => {
    const sql =
      "select amount >= 10 as is_large, count(*) as n, day as dt from d.orders where day = '${dt}' and amount < 1000 group by 1, day";
    box.write({ 'hql/d/sizes.hql': model(DAILY, sql) });
    const sent = [];
    const { sizes } = await run({ select: ['d.sizes'], onEvent: (event) => sent.push(event.sql) });
    expect(built(sizes)).to.have.length(5);
    expect(sent.find((text) => text?.startsWith('insert'))).not.to.include('union all');
    expect(
      (await box.query('select string(dt) as day, is_large, int(n) as n from d.sizes order by dt')).map(
        Object.values,
      ),
    ).to.deep.equal([
      ['2024-02-27', false, 1],
      ['2024-02-29', true, 1],
      ['2024-03-01', true, 1],
    ]);
  });

  it('refuse a query that reads outside its window, with the line that would be right', async () => {
    box.write({
      'hql/d/week.hql': model(DAILY, RECENT.replace(', 2)', ', 6)')),
      'hql/d/ever.hql': model(
        DAILY,
        "select sum(amount) as spent from d.orders where date_format(day, 'yyyy-MM-dd') <= '${dt}'",
      ),
      'hql/d/other.hql': model(
        DAILY,
        'select amount, date_add(day, int(amount / 1000)) as dt from d.orders where day = ${dt}',
      ),
    });
    const { week, ever, other } = await run({ select: ['d.week', 'd.ever', 'd.other'] });
    expect(week.message).to.match(/week\.hql:4:\d+ [^]*reads: \{ d\.orders: -6\.\.0 \}/);
    expect(ever.message).to.include('reads: { d.orders: ..0 }');
    expect(other.partitions.failed).to.deep.equal(['2024-03-02']);
    expect(other.message).to.include('gives a row whose dt is 2024-03-03');
  });
});

describe('a partitioned model by itself', () => {
  const box = new Sandbox({
    'farehouse.yaml': 'name: test\nretention: 0s\n',
    'hql/d/other.hql': 'select 1 as n',
  });
  after(() => box.destroy());
  const run = async (name, partition, sql, options = {}, more = '') => {
    box.write({ [`hql/d/${name}.hql`]: model(`partition: { by: dt, ${partition} }\n${more}`, sql) });
    return (await box.using((warehouse) => runProject(warehouse, { select: [`d.${name}`], ...options })))
      .nodes[0];
  };
  const rows = async (name) =>
    (await box.query(`select string(dt) as at, * from d.${name} order by dt`)).map((row) =>
      Object.values(row).slice(0, -1).join(' '),
    );

  it('restates its newest periods, with NULL for a new column in the others, and needs all for a new type', async () => {
    const days = 'every: day, from: 2024-01-01, to: 2024-01-03, restate: 1';
    await run('m', days, 'select day(${dt}) as a');
    const added = await run('m', days, "select day(${dt}) as a, '${dt}' as b");
    expect(added.partitions).to.deep.include({ built: ['2024-01-03'], outdated: 2 });
    expect(await rows('m')).to.deep.equal(['2024-01-01 1 ', '2024-01-02 2 ', '2024-01-03 3 2024-01-03']);

    const retyped = "select concat('x', day(${dt})) as a";
    expect((await run('m', days, retyped)).message).to.include('--from 2024-01-01 --to 2024-01-03');
    await run('m', days, retyped, { from: '2024-01-01', to: '2024-01-03' });
    expect(await rows('m')).to.deep.equal(['2024-01-01 x1', '2024-01-02 x2', '2024-01-03 x3']);
  });

  it('keeps its newest periods, and starts again from its first when one that has gone changes', async () => {
    const count = (step, to) =>
      run(
        'kept',
        `every: month, from: 2023-11, to: ${to}, keep: 2`,
        `select nvl(max(n), 0) + ${step} as n from d.kept where dt = add_months(\${dt}, -1)`,
        {},
        'reads: { d.kept: -1 }\ncolumns: { n: { type: int } }',
      );
    await count(1, '2024-01');
    expect((await count(1, '2024-02')).partitions.built).to.deep.equal(['2024-02']);
    expect(await rows('kept')).to.deep.equal(['2024-01-01 3', '2024-02-01 4']);
    expect((await count(10, '2024-02')).warnings.join()).to.include('2023-11..2023-12, which had gone');
    expect(await rows('kept')).to.deep.equal(['2024-01-01 30', '2024-02-01 40']);
    expect((await count(0.5, '2024-02')).message).to.include('does not fit the column n');
  });

  it('replaces a table without partitions in one step, and stays rolled back to it', async () => {
    await box.using((warehouse) => runProject(warehouse, { select: ['d.other'] }));
    const partitioned = () =>
      run('other', 'every: day, from: 2024-01-01, to: 2024-01-02', 'select day(${dt}) as n');
    expect(await partitioned()).to.include({ status: 'built', rows: 2 });
    await box.using((warehouse) => rollback(warehouse, 'd.other'));
    expect(await partitioned()).to.include({ status: 'unchanged', rows: 1, message: 'rolled back' });
  });

  it('counts from its new first period when that moves later', async () => {
    const sql = 'select nvl(max(n), 0) + 1 as n from d.moved where dt = date_sub(${dt}, 1)';
    const count = (from) =>
      run(
        'moved',
        `every: day, from: ${from}, to: 2024-01-03`,
        sql,
        {},
        'reads: { d.moved: -1 }\ncolumns: { n: { type: int } }',
      );
    await count('2024-01-01');
    await count('2024-01-02');
    expect(await rows('moved')).to.deep.equal(['2024-01-02 1', '2024-01-03 2']);
  });

  it('has an hour twice when the clocks go back', async () => {
    const zone = 'spark: { spark.sql.session.timeZone: America/New_York }';
    await run(
      'hours',
      'every: hour, from: 2024-11-03T00, to: 2024-11-03T02',
      'select unix_seconds(${dt_end}) - unix_seconds(${dt}) as length',
      {},
      zone,
    );
    expect(await rows('hours')).to.deep.equal(
      ['04', '05', '06', '07'].map((hour) => `2024-11-03 ${hour}:00:00 3600`),
    );
  });

  it('builds only the period in progress of a snapshot, waits for one to come, and stops at a mistyped year', async () => {
    const { partitions } = await run('seen', 'every: month, snapshot: true', 'select 1 as n');
    expect(partitions.built).to.deep.equal([new Date().toISOString().slice(0, 7)]);
    expect(await run('later', 'every: day, from: 2999-01-01', 'select ${dt} as at')).to.include({
      status: 'waiting',
      rows: 0,
    });
    expect(
      (await run('typo', 'every: day, from: 1924-01-01, to: 2024-01-02', 'select ${dt} as at')).message,
    ).to.include('--from 1924-01-01 --to 2024-01-02');
  });
});
