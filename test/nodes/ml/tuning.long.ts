import { expect } from 'chai';
import { Sandbox } from '../../support/sandbox.js';
import { bootstrap, CLASSIFICATION, expectIntervals, REGRESSION } from './bootstrap.js';
import { attempt, metricsOf, ml, uniform } from './fixtures.js';

/** Each square of an 8 by 8 board has its own level. Noise has three times their variance, so R² is 0.25 at best. */
const BOARD = `
with drawn as (
  select id, pmod(hash(id, 1), 8) as a, pmod(hash(id, 2), 8) as b, ${uniform(3)} as stray, ${uniform(4)} as noise
  from range(0, 24000, 1, 1)
)
select id, a, b, stray, pmod(a * 37 + b * 11 + a * b * 23, 64) / 64 + sqrt(3) * noise as y from drawn`;
const ON_BOARD = {
  table: 'd.board',
  algorithm: 'tree',
  label: 'y',
  features: { numeric: ['a', 'b', 'stray'] },
  grid: { maxDepth: [0, 1, 2, 3, 9] },
};
const SAMPLE = 150;

/** Ten days, so days 8 and 9 are `later`, and 6 and 7 the forward fold. Day 5 is 3 too high, and tells nothing of those. */
const DAYS = `
select id, id % 10 as day, id div 10 % 2 as big, 10 * (id div 10 % 2) + if(id % 10 = 5, 3, 0) + ${uniform(1)} as y,
  5 * (id % 2) + ${uniform(1)} as by_day
from range(0, 2000, 1, 1)`;
const ON_DAYS = {
  table: 'd.days',
  algorithm: 'tree',
  label: 'y',
  features: { numeric: ['day', 'big'] },
  split: { later: { column: 'day' } },
  grid: { maxDepth: [1, 3] },
  folds: 2,
};

/** 3,000 customers with 8 visits each. What a model cannot know of a customer is the same at each visit. */
const VISITS = `
with customers as (select id as customer, ${uniform(1)} as income, ${uniform(2)} as whim from range(0, 3000, 1, 1))
select customer * 8 + id as id, customer, income + ${uniform(3)} / 10 as income,
  1e9 + income + whim as spent, whim < income * income / 2 as left_us
from customers cross join range(0, 8, 1, 1)`;
const ON_VISITS = {
  table: 'd.visits',
  features: { numeric: ['income'] },
  split: { by: ['customer'], test: 0.15 },
};

describe('choosing a setting, and saying how sure a score is', () => {
  const box = new Sandbox({
    'hql/d/board.hql': BOARD,
    'hql/d/days.hql': DAYS,
    'hql/d/visits.hql': VISITS,
    'hql/d/on_few.ml.yaml': ml({ ...ON_BOARD, sample: SAMPLE / 19200, folds: 2 }),
    'hql/d/on_all.ml.yaml': ml({ ...ON_BOARD, tuning_rows: SAMPLE }),
    'hql/d/forward.ml.yaml': ml(ON_DAYS),
    'hql/d/random.ml.yaml': ml({ ...ON_DAYS, split: { later: { column: 'day', validate: false } } }),
    'hql/d/encoded.ml.yaml': ml({
      ...ON_DAYS,
      algorithm: 'linear',
      label: 'by_day',
      features: { target: ['day'] },
      grid: { regParam: [0, 0.01] },
    }),
    'hql/d/spends.ml.yaml': ml({ ...ON_VISITS, algorithm: 'linear', label: 'spent' }),
    'hql/d/leaves.ml.yaml': ml({ ...ON_VISITS, algorithm: 'logistic', label: 'left_us' }),
    'hql/d/one.ml.yaml': ml({ apply: 'd.spends', table: 'd.visits', where: 'customer = 7' }),
  });
  before(async function () {
    this.timeout(0);
    for (const node of Object.values(await attempt(box))) expect(node.status, node.message).to.equal('built');
  });
  after(() => box.destroy());

  const trialsOf = (node: string) =>
    box.query(
      `select *, int(get_json_object(params, '$.maxDepth')) as depth from d.${node}_trials order by trial`,
    );
  const winnerOf = async (node: string) => (await trialsOf(node)).find(({ is_best }) => is_best);

  it('chooses the setting that is best on all the rows, although it is the worst on a sample', async () => {
    const onFew = (await trialsOf('on_few')).sort((a, b) => Number(a.score) - Number(b.score));
    expect(onFew[0].depth).to.be.below(3);
    expect(onFew.at(-1).depth).to.equal(9);
    const { r2: rows } = await metricsOf(box, 'd.on_all', 'train', 'row_count');
    expect(await winnerOf('on_all')).to.include({ depth: 9, row_count: rows });
    expect((await metricsOf(box, 'd.on_all', 'test')).r2).to.be.within(0.17, 0.27);
  });

  it('drops on a sample the settings that more rows cannot help', async () => {
    const [stump] = await trialsOf('on_all');
    expect(Number(stump.row_count)).to.be.below(Number((await winnerOf('on_all')).row_count) / 3);
  });

  it('prefers the setting that holds up forward in time, unless it is told not to look', async () => {
    const [shallow, deep] = await trialsOf('forward');
    // The deep tree takes day 5 for all days after it. The shallow one is off by day 5's share of the six.
    expect(deep.forward_score).to.be.closeTo(Math.hypot(3, Math.sqrt(1 / 12)), 0.1);
    expect(shallow.forward_score).to.be.closeTo(Math.hypot(3 / 6, Math.sqrt(1 / 12)), 0.1);
    expect(shallow.is_best).to.equal(true);
    expect(await winnerOf('random')).to.include({ depth: 3, forward_score: null });
  });

  it("keeps the forward fold's labels out of its target encodings", async () => {
    const [{ score, forward_score }] = await trialsOf('encoded');
    // A day that was never seen gets the mean, which is 2.5 off. In a random fold each day is known.
    expect(forward_score).to.be.closeTo(Math.hypot(2.5, Math.sqrt(1 / 12)), 0.1);
    expect(2 * Number(score) - Number(forward_score)).to.be.closeTo(Math.sqrt(1 / 12), 0.05);
  });

  for (const [node, label, measures] of [
    ['spends', 'spent', REGRESSION],
    ['leaves', 'left_us', CLASSIFICATION],
  ] as const) {
    it(`resamples whole keys for the intervals of ${Object.keys(measures).join(', ')}`, async () => {
      const rows = await box.query(
        `select id, id div 8 as key, double(${label}) as y, prediction from d.${node}_predictions`,
      );
      await expectIntervals(box, `d.${node}`, 'test', rows, measures);

      const [[metric, measure]] = Object.entries(measures);
      const byRow = rows.map((row) => ({ ...row, key: row.id }));
      const [low, high] = bootstrap(byRow, { measure }).measure;
      const [{ width }] = await box.query(
        `select upper - lower as width from d.${node}_metrics where split = 'test' and metric = '${metric}'`,
      );
      expect(width, 'against resampling rows').to.be.above(2 * (high - low));
    });
  }

  it('gives no interval for a single key', async () => {
    const [rmse] = await box.query("select * from d.one_metrics where metric = 'rmse'");
    expect(rmse).to.include({ row_count: 8n, lower: null, upper: null });
    expect(rmse.value).to.be.a('number');
  });
});
