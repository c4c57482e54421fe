import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { loadSchedules } from '../../../src/tools/schedule/load-schedules.js';
import { whyAmbiguous } from '../../../src/time-zone.js';

describe("a schedule's time zone", () => {
  it('is warned about when it is an abbreviation, with how it is taken and what to write', () => {
    expect(whyAmbiguous('BST')).to.match(/taken as Asia\/Dhaka.*such as Europe\/London/);
    expect(whyAmbiguous('ast')).to.match(/taken as America\/Anchorage.*such as America\/Halifax/);
    expect(whyAmbiguous('JST')).to.include('taken as Asia/Tokyo');
  });

  it('still gives its slots when it is an abbreviation, and the warning names its schedule', () => {
    const dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'));
    try {
      writeFileSync(
        join(dir, 'farehouse.yaml'),
        "name: t\nschedules: { early: { cron: '0 9 * * *', timezone: JST } }",
      );
      const [{ calendar, warnings }] = loadSchedules(dir);
      expect(calendar.next(Date.parse('2025-01-01T12:00Z'))).to.equal(Date.parse('2025-01-02T00:00Z'));
      expect(warnings.join()).to.match(/^`schedules.early.timezone`: JST is an abbreviation/);
    } finally {
      rmSync(dir, { recursive: true });
    }
  });

  it('is not warned about when it is an IANA name, however short', () => {
    for (const name of ['UTC', 'utc', 'GMT', 'CET', 'GB', 'Iran', 'Europe/London', 'Etc/GMT+5'])
      expect(whyAmbiguous(name), name).to.equal(undefined);
  });
});
