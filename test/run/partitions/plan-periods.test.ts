import { expect } from 'chai';
import { PeriodIndex } from '../../../src/run/partitions/period-index.js';
import { planPeriods } from '../../../src/run/partitions/plan-periods.js';

const DAY = 8.64e7;
const layout = {
  by: 'dt',
  every: 'day',
  zone: 'UTC',
  gaps: 'missing',
  stores: {},
  comments: {},
  build: 1,
  skipped: [],
};
const segmentsOf = (partitions) => partitions.map((partition) => ({ rows: 1, partition }));
const stamped = (periods, stamp = 'a') => periods.map((period) => ({ period, stamp: `${stamp}${period}` }));

/** The plan on day 100 for a model that has `own`, and reads an input through a window. */
function plan(input, { own = [], window = { first: 0, last: 0 }, heldUp = [], keys = {}, ...more } = {}) {
  const table = {
    segments: segmentsOf(input.has),
    expired: segmentsOf(input.gone ?? []),
    layout: { ...layout, ...input.layout },
  };
  return planPeriods({
    partitioning: { by: 'dt', every: 'day', ...keys },
    own: { segments: segmentsOf(own), layout },
    inputs: [{ table: 'd.input', window, index: new PeriodIndex(table, heldUp) }],
    common: 'definition',
    lost: new Set(),
    now: 100.5 * DAY,
    force: false,
    ...more,
  });
}
const built = ({ build }) => build.map(({ period }) => period);

describe('the periods that a run builds', () => {
  const all = { has: stamped([10, 11, 12, 13]) };
  const twoDays = { first: -1, last: 0 };
  const own = plan(all, { window: twoDays }).build;

  it('have ended', () => {
    const result = plan({ has: stamped([98, 99, 100]) });
    expect([built(result), result.waiting]).to.deep.equal([[98, 99], undefined]);
  });

  it('leave out only those whose window has a gap or a failure', () => {
    const gap = plan({ has: stamped([10, 12, 13]) }, { window: twoDays });
    expect([built(gap), gap.waiting]).to.deep.equal([[10, 13], 11]);
    const failure = plan(all, { window: twoDays, heldUp: [11] });
    expect([built(failure), failure.blocked]).to.deep.equal([
      [10, 13],
      [11, 12],
    ]);
  });

  it('keep what was built before a gap opened, and lose what the input no longer reaches', () => {
    expect(plan({ has: stamped([10, 12, 13]) }, { own, window: twoDays })).to.deep.include({
      build: [],
      remove: [],
    });
    expect(plan({ has: stamped([10, 11]) }, { own, window: twoDays }).remove).to.deep.equal([12, 13]);
  });

  it('are not stale when periods fall away from the input, nor rebuilt without them', () => {
    const kept = { has: stamped([12, 13]), gone: stamped([10, 11]), layout: { keptFrom: 12 } };
    expect(plan(kept, { own, window: twoDays })).to.deep.include({ build: [], remove: [], outdated: [] });
    const edited = plan(kept, { own, window: twoDays, common: 'edited' });
    expect([built(edited), edited.outdated]).to.deep.equal([[13], [10, 11, 12]]);
  });

  it('are the newest of the stale ones, unless the run names others', () => {
    const options = { own, window: twoDays, common: 'edited', keys: { restate: 1 } };
    expect(built(plan(all, options))).to.deep.equal([13]);
    const named = plan(all, { ...options, named: { first: 10, last: 11 } });
    expect([built(named), named.outdated]).to.deep.equal([
      [10, 11],
      [12, 13],
    ]);
  });

  it('are never the ended ones of a snapshot, even when forced', () => {
    const snapshot = plan(
      { has: stamped([98, 99, 100]) },
      { own, keys: { snapshot: true }, force: true, named: { first: 0, last: 200 } },
    );
    expect([built(snapshot), snapshot.remove]).to.deep.equal([[100], []]);
  });
});
