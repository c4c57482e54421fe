import { expect } from 'chai';
import { trainingOf } from '../../../src/nodes/ml/ml-node.js';
import { projectOf } from '../../support/project.js';
import { LINEAR, ml } from './fixtures.js';

const open = (spec: object) => projectOf({ 'hql/d/m.ml.yaml': ml(spec) }).nodes.get('d.m');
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

  it('splits by its key unless told otherwise', () => {
    expect(specOf(LINEAR).split).to.deep.include({ by: ['id'], test: 0.2 });
  });

  it('depends on the model that it applies', () => {
    expect(open({ apply: 'd.other' }).reads.map(({ table }) => table)).to.deep.equal(['d.sales', 'd.other']);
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
    ['a misspelled setting', { grid: { regparam: [1] } }, /no setting `regparam`. Did you mean `regParam`/],
    ['a setting out of range', { params: { elasticNetParam: 2 } }, /`elasticNetParam` cannot be 2/],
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
