import { expect } from 'chai';
import { keepOnly, planLots, type Holding } from '../../../../src/nodes/source/build/shelf.js';

const holding = (id: string, parts: [string, number][]): Holding => ({
  segment: { id, table: id, rows: parts.reduce((sum, [, rows]) => sum + rows, 0) },
  parts: new Map(parts),
  leaving: [],
});

describe("a source's segments", () => {
  it('stay few through a thousand small loads, which never rewrite a large one', () => {
    const large = holding('large', [['large', 4_000_000]]);
    let [shelf, most, rewritten] = [[large], 0, 0];
    for (let load = 0; load < 1000; load++) {
      shelf = planLots([...shelf, holding(`s${load}`, [[`p${load}`, 1000]])]).map((lot) => {
        if (lot.holdings.length === 1) return lot.holdings[0];
        rewritten += lot.rows;
        return holding(`m${load}`, [...lot.parts]);
      });
      most = Math.max(most, shelf.length);
    }
    expect(shelf).to.include(large);
    expect(shelf.reduce((sum, { segment }) => sum + segment.rows, 0)).to.equal(5_000_000);
    expect(most).to.be.at.most(10);
    expect(rewritten / 1_000_000, 'times that a row is rewritten').to.be.below(10);
  });

  it('go when all their parts have', () => {
    const shelf = [
      holding('a', [
        ['p', 1],
        ['q', 2],
      ]),
      holding('b', [['r', 4]]),
    ];
    const lots = planLots(shelf.map((each) => keepOnly(each, (part) => part === 'q')));
    expect(lots.map(({ rows, holdings }) => [rows, holdings[0].leaving])).to.deep.equal([[2, ['p']]]);
  });
});
