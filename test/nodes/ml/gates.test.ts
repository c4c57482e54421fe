import { expect } from 'chai';
import { checkGates } from '../../../src/nodes/ml/gates.js';

const row = (split: string, value: number | null) => ({
  split,
  metric: 'rmse',
  value,
  naive_value: 10,
  row_count: 1,
});
const check = (gate: object, value: number | null, published?: number) =>
  checkGates(
    [{ metric: 'rmse', beats_naive: false, severity: 'error', ...gate }],
    [row('train', 0), row('test', value)],
    published === undefined ? [] : [row('test', published)],
  )[0];

describe('a gate', () => {
  it('holds the test split to its bounds', () => {
    expect(check({ max: 5 }, 5).passed).to.equal(true);
    expect(check({ max: 5 }, 6)).to.include({
      name: 'rmse(test)',
      passed: false,
      message: 'it is 6, over 5',
    });
    expect(check({ min: 5 }, 4).passed).to.equal(false);
  });

  it('knows that a lower error is better', () => {
    expect([9, 10, 11].map((value) => check({ beats_naive: true }, value).passed)).to.deep.equal([
      true,
      false,
      false,
    ]);
    expect([1, 6, 7].map((value) => check({ max_decline: 1 }, value, 5).passed)).to.deep.equal([
      true,
      true,
      false,
    ]);
  });

  it('lets a first model through when there is none to decline from', () => {
    expect(check({ max_decline: 0 }, 99).passed).to.equal(true);
  });

  it('fails what could not be measured', () => {
    expect(check({ max: 5 }, null).passed).to.equal(false);
    expect(check({ max: 5, split: 'later' }, 1).passed).to.equal(false);
  });
});
