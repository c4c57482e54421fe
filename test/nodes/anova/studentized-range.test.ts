import betainc from '@stdlib/math-base-special-betainc';
import { expect } from 'chai';
import {
  studentizedRangeCritical,
  studentizedRangeTail,
} from '../../../src/nodes/anova/studentized-range.js';
import { expectFigures, scipy } from './scipy-cases.js';

describe('the studentized range', () => {
  it('agrees with scipy from 1 to 1.8 million degrees of freedom, and from 2 to 200 groups', () => {
    for (const [groups, df, critical, ...tails] of scipy.ranges) {
      const where = `${groups} groups, df ${df}`;
      expectFigures({ [where]: studentizedRangeCritical(0.05, groups, df) }, { [where]: critical });
      [1, 4, 6].forEach((q, index) => {
        const name = `${where}, q ${q}: p_adj`;
        expectFigures({ [name]: studentizedRangeTail(q, groups, df) }, { [name]: tails[index] });
      });
    }
  });

  it("equals Student's t for two groups, far into the tail", () => {
    for (const df of [1, 3, 40, 5000]) {
      for (const q of [0.01, 3, 12, 45]) {
        const exact = betainc(df / (df + (q * q) / 2), df / 2, 0.5);
        expect(studentizedRangeTail(q, 2, df) / exact, `df ${df}, q ${q}`).to.be.closeTo(1, 1e-8);
      }
    }
  });

  it('ends with a probability for any difference, however large or small', () => {
    for (const df of [1, 50, 99_999, 1e9]) {
      expect(studentizedRangeTail(1e-300, 5, df)).to.be.closeTo(1, 1e-9);
      for (const q of [1e12, 1e200, Infinity]) expect(studentizedRangeTail(q, 5, df)).to.be.within(0, 1e-10);
    }
  });
});
