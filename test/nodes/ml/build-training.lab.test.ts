import { expect } from 'chai';
import { labHome } from '../../../src/tools/lab/config/home.js';
import { labProcesses } from '../../../src/tools/lab/processes/processes.js';
import { usesArchive } from '../../tools/lab/class-archive.js';
import { Sandbox } from '../../support/sandbox.js';
import { expectIntervals, mean, REGRESSION } from './bootstrap.js';
import { attempt, batchesOf, jobsOf, LINEAR, livyOf, metricsOf, ml, SALES, until } from './fixtures.js';

const LINE = {
  ...LINEAR,
  derive: { half_size: 'size / 2' },
  features: { numeric: ['same', 'half_size', 'nothing'], one_hot: ['colour'] },
  naive_by: ['colour'],
  split: { by: ['basket'], later: { column: 'day', share: 0.2 } },
  grid: { regParam: [50, 0.001] },
  folds: 2,
  predict_training_rows: true,
  where: "shop <> 'shut'",
  gates: [{ metric: 'r2', min: 0.9 }],
};

describe('ml nodes', () => {
  const box = new Sandbox({
    'hql/d/sales.hql': SALES,
    'hql/d/line.ml.yaml': ml(LINE),
    'hql/d/again.ml.yaml': ml({ apply: 'd.line', split: 'later' }),
    'hql/d/sells.ml.yaml': ml({
      algorithm: 'xgboost',
      task: 'classification',
      label: 'sold',
      features: { numeric: ['size'], indexed: ['colour'] },
      params: { max_depth: 2 },
      grid: { n_estimators: [1, 3] },
      folds: 2,
      calibrate: true,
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
    for (const name of ['line', 'again', 'sells'])
      expect(nodes[`d.${name}`].status, nodes[`d.${name}`].message).to.equal('built');
  });

  it('shares one batch, but for a node that must wait for a model, and leaves no job files', async () => {
    expect((await batchesOf(box)).length).to.be.within(1, 2);
    expect(await jobsOf(box)).to.deep.equal([]);
  });

  it('lets its batches end by themselves, also after XGBoost has run', async function () {
    this.timeout(120_000);
    const livy = await livyOf(box);
    for (const name of await batchesOf(box)) {
      await until(async () => (await livy.state(name)).ended);
      expect((await livy.state(name)).state).to.equal('success');
    }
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

  it('gives each score the interval of a bootstrap by split key', async () => {
    const rows = await box.query(
      "select basket as key, p.price as y, prediction from d.line_predictions p join d.sales using (id) where split = 'test'",
    );
    await expectIntervals(box, 'd.line', 'test', rows, REGRESSION);
  });

  it('shows the rows that a model was trained on, and its intervals', async () => {
    const [{ n }] = await box.query("select count(*) as n from d.line_predictions where split = 'train'");
    expect(nodes['d.line'].rows).to.equal(Number(n));
    const [, ...shown] = /^r2: test (\S+) \((\S+) to (\S+)\), later /.exec(nodes['d.line'].message);
    const [stored] = await box.query(
      "select value, lower, upper from d.line_metrics where split = 'test' and metric = 'r2'",
    );
    expect(shown.map(Number)).to.deep.equal(
      Object.values(stored).map((x) => Number(Number(x).toPrecision(4))),
    );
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

  it('applies a stored model with the same result', async () => {
    const select = (node) =>
      box.query(`select * from d.${node}_predictions where split = 'later' order by id`);
    expect(await select('again'))
      .to.have.length(240)
      .and.deep.equal(await select('line'));
  });

  it('judges an edited gate on the published model, and trains nothing', async () => {
    box.write({
      'hql/d/line.ml.yaml': ml({
        ...LINE,
        where: `${LINE.where} -- for good`,
        gates: [{ metric: 'r2', max: 0.5 }],
      }),
    });
    const { 'd.line': line } = await attempt(box, 'd.line');
    expect(line.status).to.equal('failed');
    expect(line.message).to.match(/it is 0.99\d+, over 0.5/);
    expect(await batchesOf(box)).to.deep.equal([]);
  });
});
