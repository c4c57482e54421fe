import { expect } from 'chai';
import { anova, whyNoAnova } from '../../../src/nodes/anova/anova.js';
import { comparePairs } from '../../../src/nodes/anova/compare-pairs.js';
import { expectFigures, millionsOfRows, scipy } from './scipy-cases.js';

function groupsOf(values: Record<string, number[]>) {
  return Object.entries(values).map(([name, sample]) => {
    const mean = sample.reduce((sum, value) => sum + value, 0) / sample.length;
    const squares = sample.reduce((sum, value) => sum + (value - mean) ** 2, 0);
    return { name, count: sample.length, mean, variance: squares / Math.max(1, sample.length - 1) };
  });
}

describe('analysis of variance', () => {
  for (const [name, { values, summary, pairs }] of Object.entries(scipy.cases)) {
    it(`agrees with scipy on the case ${name}`, () => {
      const groups = groupsOf(values ?? millionsOfRows.values());
      const result = anova(groups);
      expectFigures(result, summary);
      const compared = [...comparePairs(groups, result)];
      expect(compared).to.have.length(pairs.length);
      compared.forEach((pair, index) => expectFigures(pair, pairs[index]));
    });
  }

  it('keeps the digits of a p-value far below 1e-16', () => {
    const groups = [0, 1, 2].map((mean) => ({ name: String(mean), count: 101, mean, variance: 1 }));
    // With 2 degrees of freedom between groups, the tail has a closed form.
    const exact = (1 + (2 * 101) / 300) ** -150;
    expect(anova(groups).p / exact).to.be.closeTo(1, 1e-10);
  });

  it('gives F = 0 and p = 1 for equal means', () => {
    const groups = groupsOf({ a: [1, 3], b: [0, 4] });
    expect(anova(groups)).to.include({ f: 0, p: 1, welch_p: 1 });
    expect([...comparePairs(groups, anova(groups))][0]).to.include({ p_adj: 1, gh_p_adj: 1 });
  });

  it('leaves out only the tests that need the variance of a single row', () => {
    const groups = groupsOf({ a: [5], b: [1, 2, 3], c: [2, 4, 6] });
    const result = anova(groups);
    expect(result).to.include({ df_within: 4, ss_within: 10, welch_f: null, welch_p: null });
    const pairs = [...comparePairs(groups, result)];
    expect(pairs.map(({ gh_p_adj }) => gh_p_adj === null)).to.eql([true, true, false]);
    for (const { p_adj } of pairs) expect(p_adj).to.be.within(0.01, 0.99);
  });

  it('says why groups cannot be compared', () => {
    const why = (values) => whyNoAnova(groupsOf(values), 'quarter', 'fare');
    expect(why({})).to.equal('no row has both quarter and fare');
    expect(why({ 1: [1, 2] })).to.contain('quarter has only one value (1)');
    expect(why({ 1: [1], 2: [2] })).to.contain('only one row');
    expect(why({ 1: [1, 1], 2: [2] })).to.contain('does not vary');
    expect(why({ 1: [1, 2], 2: [2] })).to.equal(undefined);
  });
});
