import { expect } from 'chai';
import fc from 'fast-check';
import { createCalendar } from '../../../src/tools/schedule/calendar.js';

function slots(cron: string, zone: string, from: string, count: number): string[] {
  const calendar = createCalendar(cron, zone);
  let time = Date.parse(from);
  return Array.from({ length: count }, () =>
    new Date((time = calendar.next(time))).toISOString().slice(5, 16),
  );
}

// In 2026 Chicago goes from UTC-6 to UTC-5 on 8 March at 08:00 UTC, and back on 1 November at 07:00 UTC.
describe("a schedule's slots", () => {
  it('come when the clocks skip their time', () => {
    expect(slots('30 2 * * *', 'America/Chicago', '2026-03-07T00:00Z', 3)).to.deep.equal([
      '03-07T08:30',
      '03-08T08:00',
      '03-09T07:30',
    ]);
  });

  it('come once when the clocks repeat their time', () => {
    expect(slots('30 1 * * *', 'America/Chicago', '2026-10-31T12:00Z', 2)).to.deep.equal([
      '11-01T06:30',
      '11-02T07:30',
    ]);
  });

  it('stay an hour apart through both changes when they are hourly', () => {
    expect(slots('30 * * * *', 'America/Chicago', '2026-11-01T05:45Z', 3)).to.deep.equal([
      '11-01T06:30',
      '11-01T07:30',
      '11-01T08:30',
    ]);
    expect(slots('30 * * * *', 'America/Chicago', '2026-03-08T07:00Z', 2)).to.deep.equal([
      '03-08T07:30',
      '03-08T08:30',
    ]);
  });

  it('take a day of the month and a weekday as alternatives, as cron does', () => {
    expect(slots('0 0 1 * mon', 'UTC', '2026-03-25T00:00Z', 3)).to.deep.equal([
      '03-30T00:00',
      '04-01T00:00',
      '04-06T00:00',
    ]);
    expect(slots('0 0 */2 * mon', 'UTC', '2026-03-25T00:00Z', 1)).to.deep.equal(['04-13T00:00']);
  });

  it('know leap days, last days, nicknames and odd offsets', () => {
    expect(slots('0 0 29 2 *', 'UTC', '2026-01-01T00:00Z', 1)).to.deep.equal(['02-29T00:00']);
    expect(slots('0 0 L * *', 'UTC', '2026-02-01T00:00Z', 2)).to.deep.equal(['02-28T00:00', '03-31T00:00']);
    expect(slots('@weekly', 'Asia/Kathmandu', '2026-03-25T00:00Z', 1)).to.deep.equal(['03-28T18:15']);
  });

  it('give a nightly schedule one slot for each day of the year, in any zone and at any time', () => {
    const zones = [
      'America/Chicago',
      'America/Santiago',
      'Australia/Lord_Howe',
      'Europe/London',
      'Africa/Cairo',
      'America/Nuuk',
    ];
    fc.assert(
      fc.property(
        fc.constantFrom(...zones),
        fc.constantFrom(23, 0, 1, 2, 3),
        fc.nat(59),
        (zone, hour, minute) => {
          const calendar = createCalendar(`${minute} ${hour} * * *`, zone);
          const first = calendar.next(Date.parse('2026-01-01T00:00Z'));
          let slot = first;
          for (let day = 0; day < 365; day++) {
            const next = calendar.next(slot);
            expect([calendar.latest(next - 1), calendar.latest(next)]).to.deep.equal([slot, next]);
            slot = next;
          }
          expect(slot - first).to.equal(365 * 8.64e7);
        },
      ),
      { numRuns: 12, seed: 1 },
    );
  });
});
