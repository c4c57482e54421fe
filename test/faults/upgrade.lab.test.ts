import { expect } from 'chai';
import { packageFile } from '../../src/package-file.js';
import { runProject } from '../../src/run/run-project.js';
import type { Sandbox } from '../support/sandbox.js';
import { fixtureProject, restoreFixture } from './fixture.js';

// Users have warehouses like this. When it fails, change the code: a fixture is never recorded again.
describe('a warehouse with a trained model, stored in format 1 of the state', () => {
  const fixture = packageFile('test', 'fixtures', 'format-2-with-model');
  let box: Sandbox;
  before(async () => {
    box = fixtureProject(fixture);
    await restoreFixture(fixture, await box.warehouse());
  });
  after(() => box.destroy());

  const toBuild = async (options) => {
    const { ok, nodes } = await box.using((warehouse) => runProject(warehouse, options));
    expect(ok, JSON.stringify(nodes)).to.equal(true);
    return Object.fromEntries(
      nodes.filter(({ status }) => status === 'built').map(({ name, reason }) => [name, reason]),
    );
  };
  // Restoring the fixture gives the files of `ref.regions` new times, which makes `shop.totals` stale.
  const exclude = ['shop.totals'];

  it('says that it would rebuild only what a mended fault could have made wrong, and why', async () => {
    const reasons = await toBuild({ dryRun: true, exclude });
    expect(reasons).to.have.keys('shop.weights', 'shop.return_count');
    expect(reasons['shop.weights']).to.match(/decimal/);
    expect(reasons['shop.return_count']).to.match(/took it to be empty/);
  });

  it('rebuilds just that, once, and keeps its model', async () => {
    expect(await toBuild({ exclude })).to.have.keys('shop.weights', 'shop.return_count');
    expect(await toBuild({ exclude })).to.deep.equal({});
    expect(await box.query('select distinct double(kilos) as kilos from shop.weights')).to.deep.equal([
      { kilos: 3.125 },
    ]);
    expect(await box.query('select value from shop.weights_rejects')).to.deep.equal([{ value: '4.321' }]);
    expect(await box.query('select n from shop.return_count')).to.deep.equal([{ n: 0n }]);
    const [{ worst }] = await box.query(
      'select max(abs(prediction - (3 * id + 7))) as worst from shop.line_predictions',
    );
    expect(worst).to.be.below(1e-6);
  });

  it('applies the stored model to new rows', async () => {
    box.write({
      'hql/shop/next.hql': 'select 1000 as id, 3007 as amount',
      'hql/shop/forecast.ml.yaml': 'apply: shop.line\ntable: shop.next\n',
    });
    expect(await toBuild({ select: ['+shop.forecast'] })).to.have.keys('shop.next', 'shop.forecast');
    const [{ prediction }] = await box.query('select prediction from shop.forecast_predictions');
    expect(prediction).to.be.closeTo(3007, 1e-6);
  });

  it('can still be dropped whole', async () => {
    expect(await box.json('drop', '--all')).to.deep.equal({ kept: [] });
    expect(await box.query(`show databases like '${box.namespace}*'`)).to.deep.equal([]);
  });
});
