import { expect } from 'chai';
import { packageFile } from '../../src/package-file.js';
import type { Sandbox } from '../support/sandbox.js';
import { fixtureProject, restoreFixture } from './fixture.js';

const FIXTURE = packageFile('test', 'fixtures', 'format-1');

// Users have warehouses like this one. When this fails, change the code: the fixture is never recorded again.
describe('a warehouse stored in format 1', () => {
  let sandbox: Sandbox;
  before(async () => {
    sandbox = fixtureProject(FIXTURE);
    await restoreFixture(FIXTURE, await sandbox.warehouse());
  });
  after(() => sandbox.destroy());

  const totals = async () =>
    (await sandbox.query('select amount from shop.totals order by name')).map(({ amount }) => Number(amount));

  it('shows its nodes, migrations, schedule and history', async () => {
    const { nodes, pendingMigrations, schedules } = JSON.parse(
      (await sandbox.cli('--json', 'status')).stdout,
    );
    expect(nodes).to.containSubset([
      { name: 'shop.orders', rows: 3 },
      { name: 'shop.totals', rows: 2 },
    ]);
    expect(pendingMigrations).to.deep.equal([]);
    expect(schedules).to.containSubset([{ name: 'nightly', last: { outcome: 'ok' } }]);
    expect((await sandbox.cli('history')).stdout)
      .to.include('schedule nightly')
      .and.include(schedules[0].last.run);
  });

  it('rolls back to the version that it kept', async () => {
    expect(await totals()).to.deep.equal([40, 20]);
    await sandbox.json('rollback', 'shop.totals');
    expect(await totals()).to.deep.equal([1040, 1020]);
  });

  it('knows the file that it has, and builds on it', async () => {
    sandbox.write({ 'more.csv': 'id,region,amount\n5,1,5\n' });
    const { files } = await sandbox.json('load', 'shop.orders', 'orders.csv', 'more.csv');
    expect(files.map(({ status }: { status: string }) => status)).to.deep.equal(['unchanged', 'landed']);
    expect((await sandbox.json('run')).migrations).to.deep.equal([]);
    expect(await totals()).to.deep.equal([40, 25]);
    expect(await sandbox.query('select value from shop.orders_rejects')).to.deep.equal([{ value: 'lots' }]);
  });
});
