import { expect } from 'chai';
import { stolenShare } from '../../bench/stolen-cpu.js';

describe('the CPU time that a benchmark lost to the host', () => {
  // The fields of proc(5): user nice system idle iowait irq softirq steal guest guest_nice.
  const before = 'cpu  1000 10 200 5000 70 5 15 300 0 0\ncpu0 1 1 1 1 1 1 1 1 0 0\n';

  it('is a share of the time that was wanted, so idle time does not thin it', () => {
    const after = 'cpu  1050 12 220 9000 170 6 17 325 0 0\ncpu0 2 2 2 2 2 2 2 2 0 0\n';
    expect(stolenShare(before, after)).to.equal(0.25);
  });

  it('is unknown without readings, or when no time has passed', () => {
    expect(stolenShare('', '')).to.equal(undefined);
    expect(stolenShare(before, before)).to.equal(undefined);
  });
});
