import { chmodSync, readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { daysFrom } from '../../samples/calendar.js';
import { packageFile } from '../../src/package-file.js';
import { expectTable } from '../flights/expect-table.js';
import { start } from '../support/cli.js';
import { Sandbox } from '../support/sandbox.js';
import { weblogTables, type View } from './expected-weblogs.js';

/** As on the example's page. They hold a leap day, and one more day than the window. */
const DAYS = daysFrom('2024-02-25', '2024-03-03').map(({ text }) => text);

describe('the web log example', function () {
  this.timeout(15 * 60_000);
  let box: Sandbox;
  let logs: string;
  let exported: string;

  before(async () => {
    box = new Sandbox({ 'bin/farehouse': '#!/bin/sh\nexec "$TEST_NODE" "$TEST_MAIN" "$@"\n' });
    chmodSync(box.path('bin/farehouse'), 0o755);
    box.remove('farehouse.yaml');
    await box.json('init', '--example', 'weblogs');
    logs = `/tmp/${box.namespace}_logs`;
    const settings = readFileSync(box.path('farehouse.yaml'), 'utf8');
    box.write({ 'farehouse.yaml': settings.replace('/data/weblogs/events', logs) });
  });
  after(async () => {
    await (await box.warehouse()).hdfs.remove(logs);
    await box.destroy();
  });

  async function putLogs(...days: string[]): Promise<void> {
    // Opening the warehouse starts the lab, which the script must find running.
    await box.warehouse();
    const env = {
      PATH: box.path('bin') + delimiter + process.env.PATH,
      TEST_NODE: process.execPath,
      TEST_MAIN: packageFile('dist/src/cli/main.js'),
    };
    const args = ['put-logs.mjs', ...days, '--folder', logs];
    const { code, stderr } = await start(process.execPath, args, { cwd: box.dir, env }).done;
    expect(code, stderr).to.equal(0);
  }

  /** The periods that each node built. */
  async function run(): Promise<Record<string, string[]>> {
    const { nodes } = await box.json('run');
    exported = nodes.find(({ kind }) => kind === 'export').path ?? exported;
    return Object.fromEntries(nodes.map(({ name, partitions }) => [name.slice(4), partitions?.built]));
  }

  async function textsIn(folder: string): Promise<string[]> {
    const { hdfs } = await box.warehouse();
    const files = (await hdfs.list(folder)).filter(({ name }) => !/^[._]/.test(name));
    return Promise.all(files.map(async ({ name }) => String(await hdfs.read(`${folder}/${name}`))));
  }

  async function expectedTables() {
    const texts = await Promise.all(DAYS.map((day) => textsIn(`${logs}/dt=${day}`)));
    const lines = texts.flat().flatMap((text) => text.trimEnd().split('\n'));
    expect(lines.length).to.be.above(100);
    return weblogTables(
      lines.map((line): View => JSON.parse(line)),
      DAYS,
    );
  }

  async function expectAllRight(): Promise<void> {
    const tables = await expectedTables();
    for (const [name, rows] of Object.entries(tables)) await expectTable(box, `web.${name}`, rows);
    for (const { dt, users, sessions } of tables.weekly_users) {
      const rows = (await textsIn(`${exported}/dt=${dt}`)).flatMap((text) => parse(text, { columns: true }));
      expect(rows, dt).to.have.length(1);
      expect(rows[0], dt).to.include({ users: String(users), sessions: String(sessions) });
    }
  }

  it('runs before any logs have arrived', async () => {
    const { nodes } = await box.json('run');
    for (const { name, status } of nodes) expect(status, name).to.be.oneOf(['waiting', 'no-data']);
  });

  it('builds and exports each day that has arrived', async () => {
    await putLogs(DAYS[0], DAYS.at(-1));
    await run();
    await expectAllRight();

    const { sessions, plan_history } = await expectedTables();
    const days = new Set(sessions.map(({ dt, user_id }) => `${dt} ${user_id}`));
    expect(sessions.length, 'some users have two sessions in a day').to.be.above(days.size);
    expect(plan_history.filter(({ valid_to }) => valid_to !== null)).to.not.have.length(0);
  });

  it('rebuilds only the days that late rows affect', async () => {
    await putLogs('2024-02-26');
    expect(await run()).to.deep.include({
      sessions: ['2024-02-26'],
      weekly_users: DAYS.slice(1),
      user_totals: DAYS.slice(1),
      plan_history: DAYS.slice(1),
    });
    await expectAllRight();
  });

  it('shows its periods in the report', async () => {
    const { path } = await box.json('report');
    expect(readFileSync(path, 'utf8')).to.include(
      '8 days by <code>dt</code>: built 2024-02-25..2024-03-03; waiting for the inputs of 2024-03-04',
    );
  });

  it('gives the rows of the classic scripts on its page', async () => {
    const page = readFileSync(packageFile('docs', 'weblogs.md'), 'utf8');
    const scripts = [...page.matchAll(/^```sql\n(create table[^]*?)^```$/gm)].map(([, script]) =>
      script.replace(/web\.(?!events)/g, 'web.classic_').split(';'),
    );
    expect(scripts).to.have.length(4);
    for (const [create, insert] of scripts) {
      await box.query(create);
      for (const day of DAYS) await box.query(insert.replaceAll('${hivevar:dt}', day));
    }
    for (const [name, rows] of Object.entries(await expectedTables()))
      await expectTable(box, `web.classic_${name}`, rows);
  });
});
