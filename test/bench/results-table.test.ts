import { expect } from 'chai';
import type { Result } from '../../bench/compare.js';
import { isMet, resultsTable } from '../../bench/results-table.js';

const side = (times: number[], seconds: number, storedBytes?: number) => ({
  times,
  seconds,
  storedBytes,
  peakMb: 0,
});
const resultOf = (target: object, peer: object | undefined, ours: object) =>
  ({ job: { name: 'j', title: 't', target }, rounds: 3, peer, ours }) as Result;

describe("the benchmarks' table", () => {
  it('gives the ratio of the medians, and the spread of the ratios round by round', () => {
    const result = resultOf({ faster: 2 }, side([10, 12, 9], 10), side([5, 3, 6], 5));
    expect(resultsTable([result])).to.include('| 2x faster | 1.5 to 4x | 2x faster: met |');
  });

  it('gives the spread of the times where there is no peer', () => {
    expect(resultsTable([resultOf({ seconds: 9 }, undefined, side([5, 3, 6], 5))])).to.include(
      '| 3 to 6 s |',
    );
  });

  it('misses a target when the stored bytes grow too fast', () => {
    const storing = (bytes: number) => resultOf({ larger: 11 }, side([1], 1, 1e5), side([1], 1, bytes));
    expect([1e6, 1.2e6].map((bytes) => isMet(storing(bytes)))).to.deep.equal([true, false]);
  });
});
