import { expect } from 'chai';
import { settingToTime } from '../../../src/nodes/ml/candidates.js';
import { trainingOf } from '../../../src/nodes/ml/ml-node.js';
import { projectOf } from '../../support/project.js';
import { LINEAR, ml } from './fixtures.js';

const SETTINGS = `name: test\nvars: { shop: "Bo's", least: 3, day: today, test: size > 1 }\n`;
const projectWith = (spec: object) => projectOf({ 'farehouse.yaml': SETTINGS, 'hql/d/m.ml.yaml': ml(spec) });
const open = (spec: object) => projectWith(spec).nodes.get('d.m');
const specOf = (spec: object) => trainingOf(open(spec)).spec;

describe('an ml file', () => {
  const grid = {
    ...LINEAR,
    params: { tol: 0.1 },
    grid: { regParam: [1, 2], maxIter: [5, 9] },
    quick: { maxIter: 3 },
  };

  it('tries every combination of its grid', () => {
    expect(specOf(grid).candidates).to.deep.equal([
      { tol: 0.1, regParam: 1, maxIter: 5 },
      { tol: 0.1, regParam: 1, maxIter: 9 },
      { tol: 0.1, regParam: 2, maxIter: 5 },
      { tol: 0.1, regParam: 2, maxIter: 9 },
    ]);
  });

  it('tries one small setting when tuning is quick', () => {
    expect(specOf({ ...grid, tuning: 'quick' }).candidates).to.deep.equal([
      { tol: 0.1, regParam: 1, maxIter: 3 },
    ]);
  });

  describe('for XGBoost or boosted trees', () => {
    const either = {
      ...LINEAR,
      params: { stepSize: 0.2 },
      grid: { maxDepth: [3, 6] },
      per_algorithm: {
        xgboost: { params: { n_estimators: 500, early_stopping_rounds: 20 }, quick: { n_estimators: 5 } },
        gbt: { params: { maxDepth: 2 }, grid: { maxIter: [10, 20] } },
      },
    };
    const xgboost = specOf({ ...either, algorithm: 'xgboost' }).candidates;

    it('gives each its own settings, and the shared ones under its own names', () => {
      const fixed = { learning_rate: 0.2, n_estimators: 500, early_stopping_rounds: 20 };
      expect(xgboost).to.deep.equal([3, 6].map((depth) => ({ ...fixed, max_depth: depth })));
      expect(specOf({ ...either, algorithm: 'gbt' }).candidates).to.deep.equal(
        [10, 20].map((maxIter) => ({ stepSize: 0.2, maxDepth: 2, maxIter })),
      );
    });

    it('does not stop early when tuning is quick', () => {
      expect(specOf({ ...either, algorithm: 'xgboost', tuning: 'quick' }).candidates).to.deep.equal([
        { learning_rate: 0.2, n_estimators: 5, max_depth: 3 },
      ]);
    });

    it('times the rounds that early stopping found, or else the first setting', () => {
      const winner = { learning_rate: 0.2, n_estimators: 37, max_depth: 6 };
      expect(settingToTime(xgboost, winner)).to.deep.equal(winner);
      expect(settingToTime(xgboost, { ...winner, max_depth: 9 })).to.deep.equal({
        learning_rate: 0.2,
        n_estimators: 500,
        max_depth: 3,
      });
    });
  });

  it('keeps a model of an earlier release, unless its setting was chosen on a sample', () => {
    const stored = { details: { algorithm: 'linear', metrics: [{ split: 'train', row_count: 5000 }] } };
    const why = (spec: object) => open(spec).whyOutdated(stored as never, undefined);
    expect(why({ ...grid, tuning_rows: 1000 })).to.include('on a sample');
    for (const spec of [grid, { ...grid, tuning_rows: 5000 }, { ...LINEAR, tuning_rows: 1000 }])
      expect(why(spec)).to.equal(undefined);
  });

  it('splits by its key unless told otherwise', () => {
    expect(specOf(LINEAR).split).to.deep.include({ by: ['id'], test: 0.2 });
  });

  it('depends on the model that it applies', () => {
    expect(open({ apply: 'd.other' }).reads.map(({ table }) => table)).to.deep.equal(['d.sales', 'd.other']);
  });

  it('takes any name of a column, with or without backticks', () => {
    const features = { numeric: ['Net.Weight', '`gross weight`'] };
    expect(specOf({ ...LINEAR, features }).features.numeric).to.deep.equal(['net.weight', 'gross weight']);
  });

  it('fills in the variables of `where` and `derive`, as a model does', () => {
    const spec = specOf({ ...LINEAR, where: "shop <> '${shop}'", derive: { big: 'size > ${least}' } });
    expect(spec).to.deep.include({ where: "shop <> 'Bo\\'s'", derive: { big: 'size > 3' } });
    expect(open({ apply: 'd.other', where: 'size > ${least}' })).to.nested.include({
      'ml.spec.where': 'size > 3',
    });
  });

  it('takes a variable that is the whole of `where` as its SQL', () => {
    expect(specOf({ ...LINEAR, where: '${test}' }).where).to.equal('size > 1');
  });

  it('is built on every run when it reads the clock', () => {
    expect(open({ ...LINEAR, where: 'day < current_date' }).volatile).to.include('current_date');
    expect(open({ ...LINEAR, derive: { age: "datediff(date '${day}', day)" } }).volatile).to.include('today');
    expect(open({ apply: 'd.other', where: 'day < now()' }).volatile).to.include('now');
    expect(open({ ...LINEAR, where: "shop <> 'current_date'" }).volatile).to.equal(undefined);
  });

  it('warns of an expression that depends on how the rows are read', () => {
    const { warnings } = projectWith({ ...LINEAR, derive: { n: 'monotonically_increasing_id()' } });
    expect(warnings.join()).to.include('depends on how the rows are read');
  });

  describe('when it is edited', () => {
    const before = { ...LINEAR, where: "shop <> 'a b'", derive: { half: 'size / 2' } };
    const retrains = (change: object) =>
      JSON.stringify(open({ ...before, ...change }).definition) !== JSON.stringify(open(before).definition);
    const gates = [{ metric: 'r2', min: 0.5 }];

    it('is not trained again for a comment, layout, a gate or a forbidden column', () => {
      expect(retrains({ where: "shop\n  <>'a b' -- closed" })).to.equal(false);
      expect(retrains({ derive: { half: '/* in boxes */ size/2' } })).to.equal(false);
      expect(retrains({ gates })).to.equal(false);
      expect(retrains({ forbid: ['cost'] })).to.equal(false);
    });

    it('is trained again for other SQL, even a space within a string', () => {
      expect(retrains({ where: "shop <> 'a  b'" })).to.equal(true);
      expect(retrains({ derive: { half: 'size / 3' } })).to.equal(true);
    });

    it('has its gates judged again', () => {
      expect(open({ ...before, gates }).ownAudits.definition).to.not.deep.equal(
        open(before).ownAudits.definition,
      );
    });
  });

  it('judges no gate before it has a model, and fails them rather than lose one', () => {
    const { judge } = open({ ...LINEAR, gates: [{ metric: 'r2', min: 0.5 }] }).ownAudits;
    const trained = {
      details: { algorithm: 'linear', metrics: [{ split: 'test', metric: 'r2', value: 0.7 }] },
    };
    expect(judge({}, undefined)).to.deep.equal([]);
    expect(judge(trained, undefined)[0]).to.include({ passed: true });
    expect(judge({}, trained as never)[0]).to.include({ passed: false, message: 'it could not be measured' });
  });

  const uses = (derive: object) => ({ derive, features: { numeric: ['x'] }, forbid: ['cost'] });
  const mistakes: [string, object, RegExp][] = [
    [
      'the label as a feature',
      { features: { target: [['shop', 'Price']] } },
      /`price` cannot be a feature: it is the label/,
    ],
    ['a forbidden feature', { forbid: ['size'] }, /`size` cannot be a feature: it is forbidden/],
    [
      'a leak through two derived columns',
      uses({ a: '`Cost` + 1', x: 'ln(a)' }),
      /made from `cost`, which is forbidden/,
    ],
    ['a star that could read the label', uses({ x: 'hash(*)' }), /could read the label/],
    ['a window', uses({ x: 'avg(size) over ()' }), /one row at a time/],
    ['an aggregate', { where: 'size > avg(size)' }, /one row at a time, so it cannot use `avg\(\)`/],
    ['a subquery', { where: 'id in (select 1)' }, /cannot use a subquery/],
    ['a variable that is not defined', { where: 'size > ${leest}' }, /Did you mean `least`/],
    ['two names in one', { forbid: ['cost, tax'] }, /the name of one column/],
    ['a misspelled setting', { grid: { regparam: [1] } }, /no setting `regparam`. Did you mean `regParam`/],
    ['a setting out of range', { params: { elasticNetParam: 2 } }, /`elasticNetParam` cannot be 2/],
    [
      'a wrong setting of an algorithm that is not in use',
      { per_algorithm: { xgboost: { params: { max_dept: 3 } } } },
      /`xgboost` has no setting `max_dept`. Did you mean `max_depth`/,
    ],
    [
      'one setting under two names',
      { algorithm: 'xgboost', params: { maxDepth: 3, max_depth: 4 } },
      /are the same setting/,
    ],
    [
      'early stopping in `quick`',
      { algorithm: 'xgboost', quick: { early_stopping_rounds: 3 } },
      /cannot stop early/,
    ],
    ['a task that the algorithm cannot do', { task: 'classification' }, /`linear` does regression/],
    ['a metric of another task', { gates: [{ metric: 'auc_roc', min: 1 }] }, /metrics of regression are/],
    ['a gate with no condition', { gates: [{ metric: 'r2' }] }, /A gate needs/],
    ['no label', { label: undefined }, /`label` is required/],
    ['no features', { features: {} }, /at least one feature/],
    ['a reserved name', { key: ['split'] }, /reserved/],
  ];
  for (const [what, change, message] of mistakes) {
    it(`refuses ${what}, at its line`, () => {
      expect(() => open({ ...LINEAR, ...change }))
        .to.throw(message)
        .with.property('message')
        .match(/^hql\/d\/m.ml.yaml:\d+:\d+/);
    });
  }

  it('does not take a product or a string for a leak', () => {
    expect(specOf({ ...LINEAR, ...uses({ x: "size * length('cost')" }) }).features.numeric).to.deep.equal([
      'x',
    ]);
  });
});
