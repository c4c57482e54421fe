import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { packageFile } from '../../src/package-file.js';
import type { Sandbox } from '../support/sandbox.js';
import { fixtureProject, restoreFixture } from './fixture.js';
import { whole, WHOLE } from './plan.js';

// Users have warehouses like these. When this fails, change the code: a fixture is never recorded again.
describe('a warehouse stored in format 1', () => void opensWhole('format-1', 'orders.csv', 3));
if (WHOLE)
  describe('a warehouse stored in format 2, with a pack', () =>
    void opensWhole('format-2', 'orders/1.csv', 9));
describe('a warehouse stored in format 2 of the state and 3 of the manifest, with partitions', () => {
  const opened = opensWhole('format-3', 'orders/1.csv', 9);

  it('keeps its partitions, and adds a period to them', async () => {
    const sandbox = opened();
    sandbox.write({
      'hql/shop/days.hql': readFileSync(sandbox.path('hql/shop/days.hql'), 'utf8').replace('01-02', '01-03'),
    });
    const [days] = (await sandbox.json('run', 'shop.days')).nodes;
    expect(days.partitions.built).to.deep.equal(['2024-01-03']);
    expect(await sandbox.query('select n from shop.days order by dt')).to.deep.equal([
      { n: 1 },
      { n: 2 },
      { n: 3 },
    ]);
  });
});

function opensWhole(name: string, loaded: string, rows: number) {
  const fixture = packageFile('test', 'fixtures', name);
  const alwaysIfOldest = name === 'format-1' ? it : whole;
  let sandbox: Sandbox;
  before(async () => {
    sandbox = fixtureProject(fixture);
    await restoreFixture(fixture, await sandbox.warehouse());
  });
  after(() => sandbox.destroy());

  const totals = async () =>
    (await sandbox.query('select amount from shop.totals order by name')).map(({ amount }) => Number(amount));

  alwaysIfOldest('shows its nodes, migrations, schedule and history', async () => {
    const { nodes, pendingMigrations, schedules } = JSON.parse(
      (await sandbox.cli('--json', 'status')).stdout,
    );
    expect(nodes).to.containSubset([
      { name: 'shop.orders', rows },
      { name: 'shop.totals', rows: 2 },
    ]);
    expect(pendingMigrations).to.deep.equal([]);
    expect(schedules).to.containSubset([{ name: 'nightly', last: { outcome: 'ok' } }]);
    expect((await sandbox.cli('history')).stdout)
      .to.include('schedule nightly')
      .and.include(schedules[0].last.run);
  });

  alwaysIfOldest('rolls back to the version that it kept', async () => {
    expect(await totals()).to.deep.equal([40, 20]);
    await sandbox.json('rollback', 'shop.totals');
    expect(await totals()).to.deep.equal([1040, 1020]);
  });

  it('knows the file that it has, and builds on it', async () => {
    sandbox.write({ 'more.csv': 'id,region,amount\n5,1,5\n' });
    const { files } = await sandbox.json('load', 'shop.orders', loaded, 'more.csv');
    expect(files.map(({ status }: { status: string }) => status)).to.deep.equal(['unchanged', 'landed']);
    expect((await sandbox.json('run')).migrations).to.deep.equal([]);
    expect(await totals()).to.deep.equal([40, 25]);
    expect(await sandbox.query('select value from shop.orders_rejects')).to.deep.equal([{ value: 'lots' }]);
  });

  whole('converts its landed text again', async () => {
    await sandbox.json('run', '--force', 'shop.orders');
    expect(
      await sandbox.query('select int(count(*)) as n, int(sum(amount)) as total from shop.orders'),
    ).to.deep.equal([{ n: rows + 1, total: 65 }]);
  });
  return () => sandbox;
}
