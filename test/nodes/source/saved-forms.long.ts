import { expectRoundTrip } from './round-trip.js';

describe('generated rows', () => {
  for (let seed = 2; seed <= 9; seed++) {
    it(`come back equal from twelve forms (seed ${seed})`, () => expectRoundTrip(seed, 12));
  }
});
