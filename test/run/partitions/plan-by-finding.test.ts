import { expect } from 'chai';
import { createPeriods } from '../../../src/periods.js';
import { planFound } from '../../../src/run/partitions/plan-by-finding.js';

function plan(labels, { every = 'day', zone = 'UTC', now = '2024-03-05T05:00Z', partitioning = {} } = {}) {
  const layout = { by: 'dt', every, zone, gaps: 'missing', stores: {}, comments: {}, build: 0, skipped: [] };
  const found = labels.map((label, at) => ({ label, location: `/data/${at}`, digest: label, isReady: true }));
  const own = { columns: [], segments: [], layout };
  const question = {
    partitioning,
    own,
    found,
    reading: 'r',
    lost: new Set(),
    now: Date.parse(now),
    force: false,
  };
  return { ...planFound(question), label: createPeriods(every, zone).label };
}

describe('the plan for periods that someone else writes', () => {
  it('counts a period as late only once `late_after` has passed since its end', () => {
    const lateAt = (now) => {
      const { late, label } = plan(['2024-03-01', '2024-03-03'], {
        now,
        partitioning: { lateAfter: 6 * 3.6e6 },
      });
      return late.map(label);
    };
    expect(lateAt('2024-03-05T05:59Z')).to.deep.equal(['2024-03-02']);
    expect(lateAt('2024-03-05T06:00Z')).to.deep.equal(['2024-03-02', '2024-03-04']);
  });

  it('has the last period late when no folder has ever come', () => {
    const { late, label } = plan([], { partitioning: { lateAfter: 3.6e6 } });
    expect(late.map(label)).to.deep.equal(['2024-03-04']);
  });

  it('leaves out the folders outside `from` and `to`, and waits for none of them', () => {
    const { added, waiting, label } = plan(['2024-01-01', '2024-01-02', '2024-01-04'], {
      partitioning: { from: '2024-01-02', to: '2024-01-02' },
    });
    expect([added.map(({ period }) => label(period)), waiting]).to.deep.equal([['2024-01-02'], undefined]);
  });

  it('waits for no hour that the clocks skip or repeat', () => {
    const options = { every: 'hour', zone: 'Europe/Berlin', now: '2025-01-01T00:00Z' };
    const spring = plan(['2024-03-31T01', '2024-03-31T03'], options);
    expect(spring.label(spring.waiting)).to.equal('2024-03-31T04');
    const autumn = plan(['2024-10-27T02', '2024-10-27T03'], options);
    expect(autumn.added.map(({ location }) => location)).to.deep.equal(['/data/0', undefined, '/data/1']);
    expect(autumn.label(autumn.waiting)).to.equal('2024-10-27T04');
  });

  it('fails a period that two folders name', () => {
    expect(plan(['2024-01-01', '2024-01-01']).added[0].found.fault).to.include('/data/0 and /data/1');
  });
});
