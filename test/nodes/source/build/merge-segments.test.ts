import { expect } from 'chai';
import {
  keepOnly,
  planSegments,
  type SegmentParts,
} from '../../../../src/nodes/source/build/merge-segments.js';

const segmentOf = (id: string, parts: [string, number][]): SegmentParts => ({
  segment: { id, table: id, rows: parts.reduce((sum, [, rows]) => sum + rows, 0) },
  parts: new Map(parts),
  leaving: [],
});

describe("a source's segments", () => {
  it('stay few through a thousand small loads, which never rewrite a large one', () => {
    const large = segmentOf('large', [['large', 4_000_000]]);
    let segments = [large];
    let most = 0;
    let rewritten = 0;
    for (let load = 0; load < 1000; load++) {
      segments = planSegments([...segments, segmentOf(`s${load}`, [[`p${load}`, 1000]])]).map((next) => {
        if (next.from.length === 1) return next.from[0];
        rewritten += next.rows;
        return segmentOf(`m${load}`, [...next.parts]);
      });
      most = Math.max(most, segments.length);
    }
    expect(segments).to.include(large);
    expect(segments.reduce((sum, { segment }) => sum + segment.rows, 0)).to.equal(5_000_000);
    expect(most).to.be.at.most(10);
    expect(rewritten / 1_000_000, 'times that a row is rewritten').to.be.below(10);
  });

  it('go when all their parts have', () => {
    const segments = [
      segmentOf('a', [
        ['p', 1],
        ['q', 2],
      ]),
      segmentOf('b', [['r', 4]]),
    ];
    const planned = planSegments(keepOnly(segments, (part) => part === 'q'));
    expect(planned.map(({ rows, from }) => [rows, from[0].leaving])).to.deep.equal([[2, ['p']]]);
  });
});
