import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { Sandbox } from '../../support/sandbox.js';
import { attempt, LINEAR, livyOf, metricsOf, ml, SALES, until } from './fixtures.js';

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

describe('the algorithms', () => {
  const boosted = { ...LINEAR, algorithm: 'gbt', params: { maxDepth: 2 }, folds: 2 };
  const box = new Sandbox({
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
    const [warehouse, livy] = [await box.warehouse(), await livyOf(box)];
    const [{ model_path }] = await box.query('select model_path from d.encoded_trials where is_best');
    const rows = await box.query(
      'select id, size, colour, shop, prediction as expected from d.encoded_predictions join (select id, colour from d.sales) using (id) where size is not null limit 50',
    );
    const script = `${warehouse.namespace.root}/load_model.py`;
    await warehouse.hdfs.write(script, readFileSync(new URL('load_model.py', import.meta.url)));
    const name = `plain-${box.namespace}`;
    await livy.submit({
      name,
      file: warehouse.uri(script),
      args: [String(model_path), JSON.stringify(rows.map((row) => ({ ...row, id: Number(row.id) })))],
    });
    await until(async () => (await livy.state(name)).ended);
    expect((await livy.log(name)).join('\n')).to.include('50 rows agree');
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
