import { expect } from 'chai';
import { labHome } from '../../../src/tools/lab/config/home.js';
import { labProcesses } from '../../../src/tools/lab/processes/processes.js';
import { usesArchive } from '../../tools/lab/class-archive.js';
import { Sandbox } from '../../support/sandbox.js';
import { attempt, batchesOf, jobsOf, LINEAR, metricsOf, ml, SALES } from './fixtures.js';

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** `Net.Pay` is 2 for each of `hours.worked`, 5 more where `pay band` is empty, and far off in the closed shop. */
const WAGES = `
select
  id as \`row.id\`,
  id % 11 as \`hours.worked\`,
  if(id % 4 = 0, '', 'b') as \`pay band\`,
  if(id < 200, 'open', "Bo's") as shop,
  2 * (id % 11) + if(id % 4 = 0, 5, 0) + if(id < 200, 0, 1000) as \`Net.Pay\`
from range(240)`;
const PAY = {
  table: 'd.wages',
  algorithm: 'linear',
  label: 'Net.Pay',
  key: ['row.id'],
  where: "shop <> '${closed}'",
  derive: { 'per.shift': '`hours.worked` / ${shift}' },
  features: { numeric: ['per.shift'], one_hot: ['`pay band`'] },
  naive_by: ['pay band'],
  split: { later: { column: 'row.id' } },
  gates: [{ metric: 'r2', min: 0.9 }],
};

describe('ml nodes', () => {
  const box = new Sandbox({
    'farehouse.yaml': `name: test\nvars: { closed: "Bo's", shift: 8 }\n`,
    'hql/d/sales.hql': SALES,
    'hql/d/wages.hql': WAGES,
    'hql/d/pay.ml.yaml': ml(PAY),
    'hql/d/paid.ml.yaml': ml({
      apply: 'd.pay',
      table: 'd.wages',
      key: ['row.id'],
      where: '`row.id` < ${shift}',
    }),
    'hql/d/line.ml.yaml': ml({
      ...LINEAR,
      derive: { half_size: 'size / 2' },
      features: { numeric: ['same', 'half_size', 'nothing'], one_hot: ['colour'] },
      naive_by: ['colour'],
      split: { by: ['basket'], later: { column: 'day', share: 0.2 } },
      grid: { regParam: [50, 0.001] },
      folds: 2,
      predict_training_rows: true,
    }),
    'hql/d/again.ml.yaml': ml({ apply: 'd.line', split: 'later' }),
    'hql/d/sells.ml.yaml': ml({
      algorithm: 'gbt',
      task: 'classification',
      label: 'sold',
      features: { numeric: ['size'], indexed: ['colour'] },
      params: { maxDepth: 2 },
      grid: { maxIter: [1, 3] },
      folds: 2,
      calibrate: true,
    }),
    'hql/d/chance.ml.yaml': ml({
      ...LINEAR,
      label: 'shuffled',
      features: { numeric: ['size'], target: ['shop', ['shop', 'day']] },
      smoothing: 0.1,
      grid: { regParam: [0, 0.1] },
      folds: 2,
    }),
    'hql/d/lumps.ml.yaml': ml({
      algorithm: 'kmeans',
      features: { numeric: ['lump'] },
      scale: true,
      params: { k: 3 },
    }),
    'hql/d/woods.ml.yaml': ml({
      ...LINEAR,
      algorithm: 'forest',
      params: { maxDepth: 4, featureSubsetStrategy: 'all' },
      grid: { numTrees: [3, 4] },
      folds: 2,
    }),
    'hql/d/few.ml.yaml': ml({ ...LINEAR, where: 'id < 5' }),
    'hql/d/broken.ml.yaml': ml({ ...LINEAR, where: 'assert_true(id < 5, "five is plenty") is null' }),
    'hql/d/mistyped.ml.yaml': ml({ ...LINEAR, features: { numeric: ['shop'] } }),
    'hql/d/misspelled.ml.yaml': ml({ ...LINEAR, label: 'prize' }),
  });
  let nodes;
  /** For each look at a running batch, whether it had the archive of classes. */
  const looks: boolean[] = [];
  before(async () => {
    const jobs = () => labProcesses(labHome()).filter(({ name }) => name === 'job');
    const timer = setInterval(() => looks.push(...jobs().map(({ pid }) => usesArchive(pid))), 2000);
    nodes = await attempt(box).finally(() => clearInterval(timer));
  });
  after(() => box.destroy());

  it('builds the sound nodes although others in their batch fail', () => {
    for (const name of ['line', 'again', 'sells', 'chance', 'lumps', 'pay', 'paid'])
      expect(nodes[`d.${name}`].status, nodes[`d.${name}`].message).to.equal('built');
  });

  it('shares one batch, but for a node that must wait for a model, and leaves no job files', async () => {
    expect((await batchesOf(box)).length).to.be.within(1, 2);
    expect(await jobsOf(box)).to.deep.equal([]);
  });

  it("runs its batch with the archive of Spark's classes", function () {
    if (process.platform !== 'linux') this.skip();
    expect(looks.filter(Boolean).length).to.be.above(looks.length / 2);
  });

  it('gives the cause of a failure in a line, at its place in the file', () => {
    expect(nodes['d.broken'].message).to.match(/^hql\/d\/broken.ml.yaml:1 [^\n]{0,60}five is plenty$/);
    expect(nodes['d.mistyped'].message).to.match(/mistyped.ml.yaml:8:\d+ +`shop` is a string/);
    expect(nodes['d.misspelled'].message).to.include('has no column `prize`. Did you mean `price`?');
  });

  it('has no data, and empty tables, when there are too few rows', async () => {
    expect(nodes['d.few']).to.include({ status: 'no-data' });
    expect(nodes['d.few'].message).to.include('training needs 20 rows');
    expect(await box.query('select id, split, prediction from d.few_predictions')).to.deep.equal([]);
  });

  it('pairs each coefficient with its own name, and drops features that say nothing', async () => {
    const rows = await box.query('select * from d.line_importances');
    const found = Object.fromEntries(rows.map((row) => [row.feature, row.importance])) as Record<
      string,
      number
    >;
    expect(found).to.have.all.keys('half_size', 'colour=red', 'colour=blue', 'colour=green', 'colour=(null)');
    expect(found.half_size).to.be.closeTo(6, 0.05);
    expect(found['colour=red'] - found['colour=green']).to.be.closeTo(20, 0.15);
    expect(found['colour=blue'] - found['colour=green']).to.be.closeTo(-10, 0.15);
    expect(nodes['d.line'].warnings.join()).to.match(/same was dropped.*constant.*nothing was dropped.*NULL/);
  });

  it('picks the setting that cross-validates best', async () => {
    const [worse, best] = await box.query('select * from d.line_trials order by trial');
    expect(best).to.include({ params: '{"regParam":0.001}', is_best: true });
    // The deviation of the noise.
    expect(best.score).to.be.closeTo(Math.sqrt(1 / 12), 0.03);
    expect(worse.score).to.be.above(5);
  });

  it("scores a forest's first trees as a forest of their own", async () => {
    const [part, whole] = (await box.query('select score from d.woods_trials order by trial')).map(
      ({ score }) => Number(score),
    );
    expect(part)
      .to.be.closeTo(whole, 0.25 * whole)
      .and.not.equal(whole);
  });

  it('splits by key and by time, and scores every row, with NULLs and unseen levels too', async () => {
    const [found] = await box.query(`
      select
        count(prediction) as scored,
        count_if((split = 'later') <> (day >= '2024-01-09')) as misplaced,
        count_if(split = 'test') / count_if(split <> 'later') as share,
        count(distinct if(split = 'later', null, struct(basket, split))) - count(distinct if(split = 'later', null, basket)) as torn
      from d.line_predictions join d.sales using (id)`);
    expect(found).to.include({ scored: 1200n, misplaced: 0n, torn: 0n });
    expect(found.share).to.be.closeTo(0.2, 0.06);
  });

  it('reports the metrics of its predictions, and of the naive predictor', async () => {
    const rows = await box.query(
      'select split, colour, double(price) as y, prediction from d.line_predictions',
    );
    const test = rows.filter(({ split }) => split === 'test') as { y: number; prediction: number; colour }[];
    const naive = (colour) =>
      mean(rows.filter((r) => r.split === 'train' && r.colour === colour).map((r) => Number(r.y)));
    const mse = (guess) => mean(test.map((row) => (row.y - guess(row)) ** 2));
    const centre = mean(test.map(({ y }) => y));
    const metrics = await metricsOf(box, 'd.line', 'test');
    expect(metrics.rmse).to.be.closeTo(Math.sqrt(mse((row) => row.prediction)), 1e-9);
    expect(metrics.mae).to.be.closeTo(mean(test.map((row) => Math.abs(row.y - row.prediction))), 1e-9);
    expect(metrics.r2).to.be.closeTo(1 - mse((row) => row.prediction) / mse(() => centre), 1e-9);
    const { rmse } = await metricsOf(box, 'd.line', 'test', 'naive_value');
    expect(rmse).to.be.closeTo(Math.sqrt(mse((row) => naive(row.colour))), 1e-9);
  });

  it('ranks a classifier as counting pairs does, and draws its curves', async () => {
    const rows = await box.query('select sold, prediction from d.sells_predictions');
    const [yes, no] = [true, false].map((sold) =>
      rows.filter((r) => r.sold === sold).map((r) => Number(r.prediction)),
    );
    const metrics = await metricsOf(box, 'd.sells', 'test');
    const precisionAt = (p: number) =>
      yes.filter((q) => q >= p).length / [...yes, ...no].filter((q) => q >= p).length;
    expect(metrics.auc_roc).to.be.closeTo(
      mean(yes.flatMap((p) => no.map((q) => (Math.sign(p - q) + 1) / 2))),
      1e-9,
    );
    expect(metrics.auc_pr).to.be.closeTo(mean(yes.map(precisionAt)), 1e-9);
    expect(metrics.base_rate).to.be.closeTo(yes.length / rows.length, 1e-9);
    expect(metrics.auc_roc).to.be.above(0.75);
    expect(mean([...yes, ...no])).to.be.closeTo(metrics.base_rate, 0.08);
    const roc = await box.query("select x, y from d.sells_curves where curve = 'roc' order by point");
    expect([roc[0], roc.at(-1)]).to.deep.equal([
      { x: 0, y: 0 },
      { x: 1, y: 1 },
    ]);
  });

  it('is no better than the naive predictor on shuffled labels, in cross-validation or on the test rows', async () => {
    const { rmse, r2 } = await metricsOf(box, 'd.chance', 'test');
    const naive = await metricsOf(box, 'd.chance', 'test', 'naive_value');
    expect(r2).to.be.below(0.02);
    // An encoding that saw its own label would look perfect in training, and be far worse than naive here.
    expect(rmse / naive.rmse).to.be.closeTo(1, 0.03);
    const [{ best }] = await box.query('select min(score) as best from d.chance_trials');
    expect(best).to.be.above(0.9 * naive.rmse);
  });

  it('gives clusters their sizes, and centres in real units', async () => {
    const clusters = await box.query(
      'select size, int(round(centre)) as centre from d.lumps_clusters order by 2',
    );
    expect(clusters).to.deep.equal([0, 100, 200].map((centre) => ({ size: 400n, centre })));
    expect((await metricsOf(box, 'd.lumps', 'train')).silhouette).to.be.above(0.99);
  });

  it('applies a stored model with the same result', async () => {
    const select = (node) =>
      box.query(`select * from d.${node}_predictions where split = 'later' order by id`);
    expect(await select('again'))
      .to.have.length(240)
      .and.deep.equal(await select('line'));
  });

  it('trains on names with dots and spaces, on an empty level, and with variables filled in', async () => {
    const rows = await box.query('select feature, importance from d.pay_importances');
    const found = Object.fromEntries(rows.map((row) => [row.feature, Number(row.importance)]));
    expect(found).to.have.all.keys('per.shift', 'pay band=', 'pay band=b');
    expect(found['per.shift']).to.be.closeTo(16, 0.01);
    expect(found['pay band='] - found['pay band=b']).to.be.closeTo(5, 0.01);
    const paid = await box.query(
      'select int(round(prediction)) as pay from d.paid_predictions order by `row.id`',
    );
    expect(paid.map(({ pay }) => pay)).to.deep.equal([5, 2, 4, 6, 13, 10, 12, 14]);
  });

  it('judges an edited gate on the published model, and trains nothing', async () => {
    box.write({
      'hql/d/pay.ml.yaml': ml({ ...PAY, where: `${PAY.where} -- shut`, gates: [{ metric: 'r2', max: 0.5 }] }),
    });
    const { 'd.pay': pay } = await attempt(box, 'd.pay');
    expect(pay.status).to.equal('failed');
    expect(pay.message).to.include('it is 1, over 0.5');
    expect(await batchesOf(box)).to.deep.equal([]);
  });
});
