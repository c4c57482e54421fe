import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { labHome } from '../../../src/tools/lab/config/home.js';
import { readLab } from '../../../src/tools/lab/config/lab.js';
import { pythonOf, sparkHomeOf } from '../../../src/tools/lab/config/software.js';
import { ensureLab } from '../../../src/tools/lab/ensure-lab.js';
import { Sandbox } from '../../support/sandbox.js';
import { attempt, metricsOf, ml, SALES, scoreInPlainSpark } from './fixtures.js';
import { watchWorkers } from './open-ports.js';

const BOOSTED = {
  algorithm: 'xgboost',
  label: 'price',
  features: { numeric: ['size', 'lump'], indexed: ['colour'] },
  params: { max_depth: 3 },
  folds: 2,
};

describe('XGBoost', () => {
  const box = new Sandbox({
    'hql/d/sales.hql': SALES,
    'hql/d/scattered.hql': 'select /*+ repartition(7) */ * from d.sales',
    'hql/d/many.hql': 'select s.* from d.sales s cross join range(50)',
    'hql/d/stopped.ml.yaml': ml({
      ...BOOSTED,
      features: { ...BOOSTED.features, target: ['shop'] },
      params: { max_depth: 3, n_estimators: 2000, early_stopping_rounds: 5 },
      split: { later: { column: 'day' } },
      gates: [{ metric: 'r2', min: 0.99 }],
    }),
    'hql/d/again.ml.yaml': ml({ apply: 'd.stopped', split: 'later' }),
    'hql/d/prefixes.ml.yaml': ml({ ...BOOSTED, grid: { n_estimators: [3, 9] } }),
    'hql/d/direct.ml.yaml': ml({ ...BOOSTED, params: { maxIter: 3 }, grid: { maxDepth: [3, 1] } }),
    ...Object.fromEntries(
      ['sales', 'scattered'].map((table) => [
        `hql/d/of_${table}.ml.yaml`,
        ml({ ...BOOSTED, table: `d.${table}`, params: { n_estimators: 10, subsample: 0.5 } }),
      ]),
    ),
    'hql/d/weighted.ml.yaml': ml({
      ...BOOSTED,
      table: 'd.many',
      derive: { y: 'price + 100 * (id % 2)', w: '1 + 8 * (id % 2)' },
      label: 'y',
      weight: 'w',
      features: { indexed: ['colour'] },
    }),
    'hql/d/wide.ml.yaml': ml({
      ...BOOSTED,
      features: { numeric: ['size'], indexed: ['colour'], one_hot: ['shop'] },
    }),
    'hql/d/rare.ml.yaml': ml({
      ...BOOSTED,
      task: 'classification',
      // No earlier day has one, so the forward fold learns from a single class.
      derive: { late: "sold and day >= '2024-01-07'" },
      label: 'late',
      split: { later: { column: 'day' } },
      params: { max_depth: 1, n_estimators: 30, early_stopping_rounds: 3 },
    }),
  });
  before(async function () {
    this.timeout(0);
    for (const node of Object.values(await attempt(box))) expect(node.status, node.message).to.equal('built');
  });
  after(() => box.destroy());

  it('stops early, and trains for the rounds that it found', async () => {
    const [{ params, score }] = await box.query('select * from d.stopped_trials');
    const { n_estimators, ...rest } = JSON.parse(String(params));
    expect(n_estimators).to.be.within(10, 200);
    expect(rest).to.deep.equal({ max_depth: 3 });
    expect(score).to.be.within(Math.sqrt(1 / 12), 1);
  });

  it('gives each feature its share of the gain, under its own name', async () => {
    const rows = await box.query('select feature, importance from d.stopped_importances');
    const shares = Object.fromEntries(rows.map((row) => [row.feature, row.importance]));
    // The variance of 3 × size is 75, and that of the colours' 0, 20, -10 and 0 is 118.75.
    expect(shares.size).to.be.closeTo(75 / 193.75, 0.05);
    expect(shares.colour).to.be.closeTo(118.75 / 193.75, 0.05);
    expect(shares.lump + shares['target(shop)']).to.be.below(0.01);
  });

  it('applies a stored model with the same result, also to NULLs and unseen levels', async () => {
    const select = (node) =>
      box.query(`select * from d.${node}_predictions where split = 'later' order by id`);
    expect(await select('again'))
      .to.have.length(240)
      .and.deep.equal(await select('stopped'));
  });

  it('scores the first rounds of a longer fit as it would a fit of that length', async () => {
    const scoresOf = async (node) =>
      (await box.query(`select score from d.${node}_trials order by trial`)).map(({ score }) =>
        Number(score),
      );
    const [short, long] = await scoresOf('prefixes');
    expect(short).to.be.closeTo((await scoresOf('direct'))[0], 1e-9);
    expect(long).to.be.below(short / 2);
  });

  it('gives the same model however the rows are laid out in files', async () => {
    const select = (node) => box.query(`select * from d.${node}_predictions order by id`);
    expect(await select('of_sales'))
      .to.have.length.above(100)
      .and.deep.equal(await select('of_scattered'));
  });

  it('weights rows, on as many as take several workers', async () => {
    // Nine tenths of the weight is on rows that are 100 higher.
    const [{ lift }] = await box.query(
      'select avg(prediction - price) as lift from d.weighted_predictions join d.sales using (id)',
    );
    expect(lift).to.be.closeTo(90, 4);
  });

  for (const distributed of [true, false]) {
    it(`opens ${distributed ? "its workers' ports" : 'no port'} when \`distributed\` is ${distributed}`, async () => {
      const watch = watchWorkers();
      const spark = { ...watch.spark, 'spark.farehouse.xgboost.distributed': String(distributed) };
      const name = `distributed_${distributed}`;
      box.write({
        [`hql/d/${name}.ml.yaml`]: ml({ ...BOOSTED, table: 'd.many', params: { n_estimators: 300 }, spark }),
      });
      const { workers, beyondLoopback } = await watch.during(box.json('run', `d.${name}`));
      expect(workers).not.to.have.length(0);
      expect(beyondLoopback.length > 0, beyondLoopback.join()).to.equal(distributed);
      expect((await metricsOf(box, `d.${name}`, 'test')).r2).to.be.above(0.99);
    });
  }

  it('learns beside hundreds of one-hot levels', async () => {
    expect((await metricsOf(box, 'd.wide', 'test')).r2).to.be.above(0.99);
  });

  it('classifies although a fold has only one class', async () => {
    expect((await metricsOf(box, 'd.rare', 'test')).auc_roc).to.be.above(0.6);
  });

  it('stores a model that plain PySpark loads and scores raw rows with', async () => {
    const rows = await box.query(
      'select id, size, lump, colour, shop, prediction as expected from d.stopped_predictions where size is not null order by id limit 50',
    );
    expect(await scoreInPlainSpark(box, 'd.stopped', rows)).to.include('50 rows agree');
  });

  it('measures scaling with the rounds that it found', async () => {
    await box.json('scale', 'd.stopped', '--percents', '100');
    const [{ r2 }] = await box.query('select r2 from d.stopped_scaling');
    expect(r2).to.be.closeTo((await metricsOf(box, 'd.stopped', 'test')).r2, 1e-3);
  });

  // The other Spark is played by a model that says so, and has a stage that this one does not know.
  it('says that a model of another major version of Spark cannot be loaded, and what to do', async () => {
    const { hdfs } = await box.warehouse();
    const [{ model_path }] = await box.query('select model_path from d.wide_trials');
    const pipeline = String(model_path).replace(/^\w+:\/\/[^/]*/, '');
    const edit = async (path: string, from: RegExp, to: string) =>
      hdfs.write(path, String(await hdfs.read(path)).replace(from, to), { overwrite: true });
    await edit(`${dirname(pipeline)}/model.json`, /"spark": "[^"]+"/, '"spark": "9.0.0"');
    const [stage] = (await hdfs.list(`${pipeline}/stages`)).filter(({ name }) => name.startsWith('0_'));
    await edit(`${pipeline}/stages/${stage.name}/metadata/part-00000`, /SQLTransformer"/, 'Newer"');
    box.write({ 'hql/d/elsewhere.ml.yaml': ml({ apply: 'd.wide' }) });
    const { 'd.elsewhere': node } = await attempt(box, 'd.elsewhere');
    expect(node.message)
      .to.match(/d.wide was trained on Spark 9.0.0, and this cluster's Spark \d\S+ cannot load it/)
      .and.include('farehouse run --force d.wide');
  });

  describe('on a cluster', () => {
    const INSTALL = 'Install xgboost-cpu, pandas, pyarrow and scikit-learn';
    const { software, spark } = readLab(labHome());
    const barePython = box.path('python');
    const useProfile = async (settings: object) => {
      const profile = { ...(await ensureLab()), spark: settings };
      box.write({ 'farehouse.yaml': JSON.stringify({ name: 'test', profiles: { own: profile } }) });
    };
    const doctor = async () => {
      const { stdout } = await box.cli('--profile', 'own', '--json', 'doctor');
      return Object.fromEntries(JSON.parse(stdout).checks.map((check) => [check.name, check]));
    };
    const train = (...nodes: string[]) => attempt(box, '--profile', 'own', '--force', ...nodes);

    before(() => {
      // The lab's Python with none of its packages but numpy.
      const packages = box.path('packages');
      mkdirSync(packages);
      for (const name of ['numpy', 'numpy.libs'])
        symlinkSync(join(dirname(sparkHomeOf(software, spark)), name), join(packages, name));
      const script = `#!/bin/sh\nPYTHONPATH="${packages}:$PYTHONPATH" exec "${pythonOf(software, spark)}" -S "$@"\n`;
      writeFileSync(barePython, script, { mode: 0o755 });
    });

    it('that has it, passes `doctor`', async () => {
      await useProfile({});
      expect((await doctor()).xgboost.message).to.match(/^fitted a model with XGBoost \d/);
    });

    it('that lacks it, says so in `doctor` and in the run, and trains the other models', async () => {
      await useProfile({ 'spark.pyspark.python': barePython });
      const { livy, xgboost } = await doctor();
      expect([livy.status, xgboost.status]).to.deep.equal(['ok', 'failed']);
      expect(xgboost.message).to.include("No module named 'xgboost'");
      expect(xgboost.fix).to.include(INSTALL).and.include('`algorithm: gbt`');

      box.write({ 'hql/d/plain.ml.yaml': ml({ ...BOOSTED, algorithm: 'tree', params: {} }) });
      const nodes = await train('d.of_sales', 'd.plain', 'd.again');
      expect(nodes['d.plain'].status, nodes['d.plain'].message).to.equal('built');
      for (const name of ['d.of_sales', 'd.again'])
        expect(nodes[name].message).to.include("No module named 'xgboost'").and.include(INSTALL);
    });

    it('whose executors alone lack it, says that', async () => {
      await useProfile({
        'spark.pyspark.python': barePython,
        'spark.pyspark.driver.python': pythonOf(software, spark),
      });
      expect((await train('d.of_sales'))['d.of_sales'].message)
        .to.include("An executor's Python cannot run XGBoost")
        .and.include(INSTALL);
    });
  });
});
