import { expect } from 'chai';
import { db1bCeiling } from '../../../samples/generate-samples.js';
import { needsSampleData, sampleFile } from '../../support/sample-data.js';
import { Sandbox } from '../../support/sandbox.js';
import { metricsOf } from './fixtures.js';

describe('the best models, fully tuned', function () {
  this.timeout(3600_000);
  let box: Sandbox;
  beforeEach(() => (box = Sandbox.flights()));
  afterEach(() => box.destroy());
  const train = async (source: string, path: string, nodes: string[]) => {
    await box.json('load', source, path);
    const run = await box.json('run', ...nodes.map((node) => `+${node}`));
    for (const { name, message, seconds } of run.nodes.filter(({ kind }) => kind === 'ml')) {
      const [best] = await box.query(`select params from ${name}_trials where is_best`);
      console.log(`      ${name}: ${message} with ${best?.params}, in ${Math.round(seconds)} s`);
    }
    console.log(`      The run took ${Math.round(run.seconds)} s.`);
  };

  it('come near the ceiling of generated DB1B fares, and above the forest', async () => {
    await box.json('generate', box.path('made'), '--dataset', 'db1b');
    await train('db1b.bts_flight', box.path('made/db1b'), ['db1b.fare_model', 'db1b.fare_forest']);
    const { r2 } = await metricsOf(box, 'db1b.fare_model', 'test');
    expect(r2).to.be.above((await metricsOf(box, 'db1b.fare_forest', 'test')).r2);
    expect(r2).to.be.closeTo(db1bCeiling(), 0.03);
  });

  describe('on real files', () => {
    needsSampleData();

    it("explain as much of 8,214 fares as MLlib's boosted trees", async () => {
      await train('expedia.itineraries', sampleFile('expedia', 'kaggle27-spread-8214-bom-resaved.csv'), [
        'expedia.fare_model',
      ]);
      expect((await metricsOf(box, 'expedia.fare_model', 'test')).r2).to.be.at.least(0.632);
      expect((await metricsOf(box, 'expedia.fare_model', 'later')).r2).to.be.at.least(0.642);
    });

    it("explain 90.5% of Atlanta's fares, and 89% of later ones", async () => {
      await train('expedia.itineraries', sampleFile('expedia', 'atl-april'), ['expedia.fare_model']);
      expect((await metricsOf(box, 'expedia.fare_model', 'test')).r2).to.be.at.least(0.905);
      expect((await metricsOf(box, 'expedia.fare_model', 'later')).r2).to.be.at.least(0.89);
    });

    it("rank 2005's cancellations better than every baseline", async () => {
      const baselines = ['logistic', 'tree', 'forest', 'gbt'].map((name) => `ontime.cancel_${name}`);
      await train('ontime.flights', sampleFile('ontime', 'asa31-2005-random-100000.csv.gz'), [
        ...baselines,
        'ontime.cancel_model',
      ]);
      const auc = async (node, split) => (await metricsOf(box, node, split)).auc_roc;
      for (const split of ['test', 'later']) {
        const best = await auc('ontime.cancel_model', split);
        expect(best).to.be.within(0.62, 0.9);
        for (const node of baselines) expect(best, `${node}, ${split}`).to.be.above(await auc(node, split));
      }
    });
  });
});
