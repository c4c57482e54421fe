import { expect } from 'chai';
import { Sandbox } from '../../support/sandbox.js';
import { attempt, LINEAR, metricsOf, ml, SALES, scoreInPlainSpark } from './fixtures.js';

// MLlib ends a branch where none of the features that it drew can split, so its default of 2 in 5 stunts the trees.
const FOREST = { numTrees: 8, featureSubsetStrategy: 0.8 };
const SIZES = { linear: {}, logistic: {}, tree: {}, forest: FOREST, gbt: { maxIter: 4 } };
const CASES = [
  ...['linear', 'tree', 'forest', 'gbt'].map((algorithm) => ({
    algorithm,
    task: 'regression',
    label: 'price',
  })),
  ...['logistic', 'tree', 'forest', 'gbt'].map((algorithm) => ({
    algorithm,
    task: 'classification',
    label: 'sold',
  })),
];
const nameOf = ({ algorithm, task }) => `${algorithm}_${task}`;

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
};

describe('the algorithms', () => {
  const boosted = { ...LINEAR, algorithm: 'gbt', params: { maxDepth: 2 }, folds: 2 };
  const box = new Sandbox({
    'farehouse.yaml': `name: test\nvars: { closed: "Bo's", shift: 8 }\n`,
    'migrations/001_by_hand.hql': `create database h;\ncreate view h.sales as ${SALES};`,
    'hql/d/sales.hql': SALES,
    'hql/d/scattered.hql': 'select /*+ repartition(7) */ * from d.sales',
    ...Object.fromEntries(
      CASES.map((spec) => [
        `hql/d/${nameOf(spec)}.ml.yaml`,
        ml({ ...spec, features: LINEAR.features, weight: 'same', params: SIZES[spec.algorithm] }),
      ]),
    ),
    'hql/d/reordered.ml.yaml': ml({
      ...CASES[2],
      table: 'd.scattered',
      features: LINEAR.features,
      weight: 'same',
      params: SIZES.forest,
    }),
    'hql/d/prefixes.ml.yaml': ml({ ...boosted, grid: { maxIter: [2, 4] } }),
    'hql/d/direct.ml.yaml': ml({ ...boosted, params: { maxIter: 2 }, grid: { maxDepth: [2, 1] } }),
    'hql/d/woods.ml.yaml': ml({
      ...CASES[6],
      features: LINEAR.features,
      grid: { numTrees: [2, 5] },
      folds: 2,
    }),
    'hql/d/sells.ml.yaml': ml({
      ...CASES[7],
      features: { numeric: ['size'], indexed: ['colour'] },
      params: { maxDepth: 2 },
      grid: { maxIter: [1, 3] },
      folds: 2,
      calibrate: true,
    }),
    'hql/d/wages.hql': WAGES,
    'hql/d/pay.ml.yaml': ml(PAY),
    'hql/d/paid.ml.yaml': ml({
      apply: 'd.pay',
      table: 'd.wages',
      key: ['row.id'],
      where: '`row.id` < ${shift}',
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
    'hql/d/copse.ml.yaml': ml({
      ...LINEAR,
      algorithm: 'forest',
      params: { maxDepth: 4, featureSubsetStrategy: 'all' },
      grid: { numTrees: [3, 4] },
      folds: 2,
    }),
    'hql/d/weighted.ml.yaml': ml({
      ...LINEAR,
      derive: { y: 'price + 100 * (id % 2)', w: '1 + 8 * (id % 2)' },
      label: 'y',
      weight: 'w',
      sample: 0.5,
    }),
    'hql/d/unlabelled.hql': 'select id, size, colour from d.sales',
    'hql/d/quotes.ml.yaml': ml({ apply: 'd.weighted', table: 'd.unlabelled' }),
    'hql/d/encoded.ml.yaml': ml({
      ...LINEAR,
      table: 'h.sales',
      derive: { tint: 'upper(colour)' },
      features: { numeric: ['size'], target: ['tint', ['tint', 'shop']] },
      scale: true,
    }),
  });
  before(async function () {
    this.timeout(0);
    for (const node of Object.values(await attempt(box))) expect(node.status, node.message).to.equal('built');
  });
  after(() => box.destroy());

  for (const spec of CASES) {
    it(`learns by ${spec.algorithm} ${spec.task}`, async () => {
      const { r2, auc_roc } = await metricsOf(box, `d.${nameOf(spec)}`, 'test');
      if (spec.task === 'regression') expect(r2).to.be.above(0.8);
      else expect(auc_roc).to.be.above(0.72);
    });
  }

  it('gives the same model however the rows are laid out in files', async () => {
    const [first, second] = await Promise.all(
      ['forest_regression', 'reordered'].map((node) =>
        box.query(`select * from d.${node}_predictions order by id`),
      ),
    );
    expect(first).to.have.length.above(100).and.deep.equal(second);
  });

  it('scores the first rounds of a longer fit as it would a fit of that length', async () => {
    const scoreOf = async (node) =>
      (await box.query(`select score from d.${node}_trials where trial = 1`))[0].score;
    expect(await scoreOf('prefixes')).to.be.closeTo(Number(await scoreOf('direct')), 1e-9);
    const [{ scores }] = await box.query('select count(distinct score) as scores from d.woods_trials');
    expect(scores).to.equal(2n);
  });

  it("scores a forest's first trees as a forest of their own", async () => {
    const [part, whole] = (await box.query('select score from d.copse_trials order by trial')).map(
      ({ score }) => Number(score),
    );
    expect(part)
      .to.be.closeTo(whole, 0.25 * whole)
      .and.not.equal(whole);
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

  it('calibrates boosted trees', async () => {
    const { auc_roc, base_rate } = await metricsOf(box, 'd.sells', 'test');
    const [{ average }] = await box.query('select avg(prediction) as average from d.sells_predictions');
    expect(auc_roc).to.be.above(0.75);
    expect(average).to.be.closeTo(base_rate, 0.08);
  });

  it('weights rows, and samples only those that it trains on', async () => {
    // Nine tenths of the weight is on rows that are 100 higher.
    const [{ lift }] = await box.query(
      'select avg(prediction - price) as lift from d.weighted_predictions join d.sales using (id)',
    );
    expect(lift).to.be.closeTo(90, 4);
    // The naive predictor is scored on each row once, so it learns from each row once.
    expect((await metricsOf(box, 'd.weighted', 'train', 'naive_value')).r2).to.be.closeTo(0, 1e-9);
    const rowsOf = async (node, split) => Number((await metricsOf(box, node, split, 'row_count')).r2);
    expect(await rowsOf('d.weighted', 'test')).to.equal(await rowsOf('d.linear_regression', 'test'));
    expect(
      (await rowsOf('d.weighted', 'train')) / (await rowsOf('d.linear_regression', 'train')),
    ).to.be.closeTo(0.5, 0.06);
  });

  it('applies a model to rows that lack what its label was derived from', async () => {
    const found = await box.query(
      'select split, count(prediction) as n from d.quotes_predictions group by 1',
    );
    expect(found).to.deep.equal([{ split: 'scored', n: 1200n }]);
    expect(await box.query('select * from d.quotes_metrics')).to.deep.equal([]);
  });

  it('stores a model that plain PySpark loads and scores raw rows with', async () => {
    const rows = await box.query(
      'select id, size, colour, shop, prediction as expected from d.encoded_predictions join (select id, colour from d.sales) using (id) where size is not null limit 50',
    );
    expect(await scoreInPlainSpark(box, 'd.encoded', rows)).to.include('50 rows agree');
    expect((await metricsOf(box, 'd.encoded', 'test')).r2).to.be.above(0.95);
  });

  it('measures scaling on each number of cores, and publishes it', async () => {
    await box.json('scale', 'd.linear_regression', '--cores', '1,2', '--percents', '1,50,100');
    const points = await box.query('select * from d.linear_regression_scaling order by workers, percent');
    expect(points.map(({ workers, percent }) => `${workers} ${percent}`)).to.deep.equal([
      '1 50',
      '1 100',
      '2 50',
      '2 100',
    ]);
    expect(points[1].scored_rows).to.equal(1200n);
    expect(Number(points[0].scored_rows)).to.be.closeTo(600, 60);
    expect(points[1].r2).to.be.closeTo((await metricsOf(box, 'd.linear_regression', 'test')).r2, 1e-6);
    expect(points[1].inference_rows_per_second).to.be.closeTo(
      1200 / Number(points[1].inference_seconds),
      1e-6,
    );
  });

  it('says that local mode has no executors', async () => {
    const { code, stderr } = await box.cli('scale', 'd.linear_regression', '--executors', '2');
    expect(code).to.equal(1);
    expect(stderr).to.include('lab up --workers');
  });
});
