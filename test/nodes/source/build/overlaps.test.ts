import { expect } from 'chai';
import { holdBackOverlaps, remainingOverlaps } from '../../../../src/nodes/source/build/overlaps.js';

const accounts = (...ids: string[]) => ids.map((id) => ({ id, file: `${id}.csv`, rows: 9 }));
const shared = (keys: number, ...ids: string[]) => ({ keys, counts: new Map(ids.map((id) => [id, 1])) });

describe('overlapping files', () => {
  it('are held back only for an earlier file that is itself let in', () => {
    const sets = [shared(2, 'a', 'b'), shared(3, 'b', 'c', 'd'), shared(1, 'c', 'd')];
    const held = holdBackOverlaps(accounts('a', 'b', 'c', 'd'), sets);
    expect([...held].map(([id, { heldBack }]) => [id, heldBack])).to.deep.equal([
      ['b', 'It shares 2 rows with a.csv.'],
      ['d', 'It shares 4 rows with c.csv.'],
    ]);
  });

  it('keep at most three pairs each of all those that format 1 has', () => {
    const ids = Array.from({ length: 50 }, (_, at) => `p${at}`);
    const overlaps = ids.flatMap((a, at) => ids.slice(0, at).map((b) => [a, b, 1]));
    const kept = remainingOverlaps({ format: 1, files: accounts(...ids), overlaps }, () => true);
    expect(kept).to.have.length(1 + 2 + 47 * 3);
  });

  it('are compared again when one has lost the file that it was paired with', () => {
    const details = {
      format: 2,
      overlaps: [
        ['a', 'b', 1],
        ['a', 'c', 1],
      ],
    };
    expect(remainingOverlaps(details, (id) => id !== 'c')).to.deep.equal([['a', 'b', 1]]);
    expect(remainingOverlaps(details, (id) => id !== 'a')).to.equal(undefined);
  });
});
