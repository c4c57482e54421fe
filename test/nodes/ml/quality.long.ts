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
    for (const { name, message } of run.nodes.filter(({ kind }) => kind === 'ml')) {
      const [best] = await box.query(`select params from ${name}_trials where is_best`);
      console.log(`      ${name}: ${message} with ${best?.params}`);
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

    it('explain 60% of 8,214 fares', async () => {
      await train('expedia.itineraries', sampleFile('expedia', 'kaggle27-spread-8214-bom-resaved.csv'), [
        'expedia.fare_model',
      ]);
      expect((await metricsOf(box, 'expedia.fare_model', 'test')).r2).to.be.at.least(0.6);
    });

    it("explain 87% of Atlanta's fares, and 86% of later ones", async () => {
      await train('expedia.itineraries', sampleFile('expedia', 'atl-april'), ['expedia.fare_model']);
      expect((await metricsOf(box, 'expedia.fare_model', 'test')).r2).to.be.at.least(0.87);
      expect((await metricsOf(box, 'expedia.fare_model', 'later')).r2).to.be.at.least(0.86);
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
