import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { packageFile } from '../../../src/package-file.js';
import { selectNodes } from '../../../src/project/select-nodes.js';
import { openProject } from '../../../src/run/open-project.js';
import { createCalendar } from '../../../src/tools/schedule/calendar.js';
import { chooseSchedules } from '../../../src/tools/schedule/choose-schedules.js';
import { judge } from '../../../src/tools/schedule/schedule-status.js';
import type { SlotRecord } from '../../../src/tools/schedule/slot-record.js';

describe("a schedule's standing", () => {
  const nightly = { calendar: createCalendar('0 2 * * *', 'UTC'), grace: 15 * 6e4, timeout: 3.6e6 };
  const at = (time: string) => `2026-05-${time}:00.000Z`;
  const cases: [string, Partial<SlotRecord>, string, boolean, string][] = [
    ['between slots', {}, '11T01:59', false, 'ok'],
    ['just after a slot', {}, '11T02:10', false, 'due'],
    ['when nobody takes a slot', {}, '11T02:16', false, 'overdue'],
    ['after a failure', { outcome: 'failed' }, '10T12:00', false, 'failed'],
    ['during a long run', { outcome: 'running' }, '10T02:50', true, 'running'],
    ['when the scheduler died in a run', { outcome: 'running' }, '10T02:50', false, 'overdue'],
    ['when a run outlives its time limit', { outcome: 'running' }, '10T03:20', true, 'overdue'],
    ['while a retry is ahead', { outcome: 'retrying', retryAt: at('10T03:00') }, '10T02:50', false, 'due'],
    [
      'when the lock has been busy for days',
      { outcome: 'waiting', lastOk: at('07T02:00') },
      '10T02:01',
      false,
      'overdue',
    ],
    ['when the last slot is days ahead', {}, '01T00:00', false, 'overdue'],
  ];
  for (const [when, changes, now, isLive, status] of cases) {
    it(`is ${status} ${when}`, () => {
      const slot = at('10T02:00');
      const record: SlotRecord = {
        format: 1,
        slot,
        at: slot,
        outcome: 'ok',
        attempts: 1,
        host: 'h',
        failures: [],
        ...changes,
      };
      expect(judge(nightly, record, { now: Date.parse(at(now)), isLive })[0]).to.equal(status);
    });
  }
});

describe('schedules in farehouse.yaml', () => {
  const refusals: [string, RegExp][] = [
    ['cron: nightly', /yaml:4:11 .*expected five fields/],
    ['cron: 61 2 * * *', /yaml:4:11 .*61 is not a valid minute/],
    ['cron: 0 2 30 2 *', /yaml:4:11 .*impossible/],
    ['cron: 0 2 * * 5#2', /5#2 is not supported/],
    ['cron: 0 2 * * *\n    timezone: Chicago', /yaml:5:15 .*time zone/],
    ['cron: 0 2 * * *\n    retrys: 2', /Did you mean `retries`/],
    [
      'cron: 0 2 * * *\n    on_failure: { webhook: "${env:FAREHOUSE_NO_SUCH}" }',
      /FAREHOUSE_NO_SUCH, which is not set/,
    ],
  ];
  for (const [lines, message] of refusals) {
    it(`refuse ${lines.split('\n').at(-1)?.trim()}`, () => {
      const dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'));
      try {
        writeFileSync(join(dir, 'farehouse.yaml'), `name: t\nschedules:\n  nightly:\n    ${lines}\n`);
        expect(() => chooseSchedules(dir, [])).to.throw(message);
      } finally {
        rmSync(dir, { recursive: true });
      }
    });
  }

  it('refresh the flight tables nightly without training, and reach every other node weekly', () => {
    const project = openProject({ dir: packageFile('.') });
    const [nightly = [], weekly = []] = chooseSchedules(project.dir, []).map(({ select, exclude }) =>
      selectNodes(project, select, exclude),
    );
    expect(nightly.map(({ kind }) => kind))
      .to.include('model')
      .and.not.include('ml');
    expect(new Set([...nightly, ...weekly]).size).to.equal(project.nodes.size);
  });
});
