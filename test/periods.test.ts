import { expect } from 'chai';
import { createPeriods, describePeriods, grainOf, overlapping } from '../src/periods.js';

const labelsIn = (periods, label) => {
  const { first, last } = periods.within(label);
  return Array.from({ length: last - first + 1 }, (_, at) => periods.label(first + at));
};

describe('periods', () => {
  it('know leap days', () => {
    const days = createPeriods('day', 'UTC');
    expect(
      ['2024-02', '2023-02', '2100-02', '2000-02'].map((month) => labelsIn(days, month).length),
    ).to.deep.equal([29, 28, 28, 29]);
    expect(
      ['2024-02-29', '2023-02-29', '2024-13', '2024-01-01T24', '2024', '2024-01-31T05'].map(grainOf),
    ).to.deep.equal(['day', undefined, undefined, undefined, undefined, 'hour']);
  });

  it('give a day 23 or 25 hours when the clocks change, each with a name of its own', () => {
    const hours = createPeriods('hour', 'America/New_York');
    expect(labelsIn(hours, '2024-03-10')).to.have.length(23).and.not.include('2024-03-10T02');
    const autumn = labelsIn(hours, '2024-11-03');
    expect(new Set(autumn).size).to.equal(25);
    expect(autumn.slice(1, 4)).to.deep.equal(['2024-11-03T01', '2024-11-03T01-05:00', '2024-11-03T02']);
    expect(labelsIn(hours, '2024-11-03T01')).to.have.length(2);
    const second = hours.within('2024-11-03T01-05:00').first;
    expect(hours.startOf(second)).to.equal(Date.UTC(2024, 10, 3, 6));
    expect(hours.sqlStart(second).literal).to.equal("timestamp'2024-11-03 01:00:00-05:00'");
  });

  it('begin on the local hour and at the local midnight, even one that the clocks skip', () => {
    const hours = createPeriods('hour', 'Asia/Kolkata');
    expect(hours.startOf(hours.at(Date.UTC(2024, 0, 1, 0, 29)))).to.equal(Date.UTC(2023, 11, 31, 23, 30));
    const days = createPeriods('day', 'America/Sao_Paulo');
    expect(days.startOf(days.within('2017-10-15').first)).to.equal(Date.UTC(2017, 9, 15, 3));
    const fixed = createPeriods('month', 'GMT+8');
    expect(fixed.label(fixed.at(Date.UTC(2024, 0, 31, 16)))).to.equal('2024-02');
  });

  it('overlap those of another grain, and are listed as ranges', () => {
    const days = createPeriods('day', 'UTC');
    const months = createPeriods('month', 'UTC');
    const { first } = days.within('2024-01-30');
    expect(overlapping(months, days, { first, last: first + 2 })).to.deep.equal({
      first: months.within('2024-01').first,
      last: months.within('2024-02').first,
    });
    expect(describePeriods([first, first + 1, first + 2, first + 5], days)).to.equal(
      '2024-01-30..2024-02-01, 2024-02-04',
    );
  });
});
