import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { expect } from 'chai';
import { packageFile } from '../../../src/package-file.js';
import { scheduleStatus } from '../../../src/tools/schedule/schedule-status.js';
import type { Alert } from '../../../src/tools/schedule/send-alert.js';
import { readSlotRecord, recordPath } from '../../../src/tools/schedule/slot-record.js';
import { listRuns } from '../../../src/warehouse/history.js';
import { withLock } from '../../../src/warehouse/lock.js';
import { until, whole } from '../../faults/plan.js';
import type { Request } from '../../faults/proxy.js';
import { Shop } from '../../faults/shop.js';
import { start } from '../../support/cli.js';

const MODEL = 'hql/shop/one.hql';
/** Half a year from either of its slots, so that none comes during a test. */
const YEARLY = `0 0 1 ${((new Date().getUTCMonth() + 6) % 12) + 1} *`;

// `npm run test:faults` adds the cases in which something is cut, held or killed.
describe('schedules', () => {
  let shop: Shop;
  let name = '';
  let count = 0;
  let alerts: Alert[] = [];
  const webhook = createServer(
    (request, response) => void json(request).then((body) => (alerts.push(body as Alert), response.end())),
  );

  before(async () => {
    shop = await Shop.open({ files: { [MODEL]: 'select 1 as n' } });
    await once(webhook.listen(0, '127.0.0.1'), 'listening');
  });
  beforeEach(() => {
    [name, alerts] = [`s${++count}`, []];
    shop.sandbox.write({ [MODEL]: `select ${count} as n` });
    shop.proxy.clear();
  });
  after(() => (webhook.close(), shop.close()));

  function define(settings: object = {}, onFailure: object = {}): void {
    const on_failure = {
      webhook: `http://127.0.0.1:${(webhook.address() as AddressInfo).port}/secret`,
      ...onFailure,
    };
    shop.configure({
      schedules: { [name]: { cron: YEARLY, retry_delay: '200ms', on_failure, ...settings } },
    });
  }
  const due = (...args: string[]) => shop.start('proxied', ['schedule', '--once', ...args]).done;
  const record = async () => (await readSlotRecord(shop.warehouse, name))!;
  const runs = async () =>
    (await listRuns(shop.warehouse, { limit: 100 })).filter(({ command }) => command === `schedule ${name}`);
  const standing = async () => (await shop.using(scheduleStatus))[0]!;
  const builds = ({ text }: Request) => text.startsWith('create table');

  it('catches up once after years of downtime, from a bare environment and another folder', async () => {
    define({ report: 'out/report.html' });
    const slot = '2020-01-01T00:00:00.000Z';
    const old = { format: 1, slot, at: slot, outcome: 'ok', attempts: 1, host: 'h', failures: [] };
    await shop.warehouse.hdfs.write(recordPath(shop.warehouse, name), JSON.stringify(old));
    const status = await shop.cli('status');
    expect(status.code).to.equal(1);
    expect(status.stdout).to.match(/overdue +schedule s1 +last 2020-01-01 00:00:00Z +next \d{4}-/);

    const { dir, namespace } = shop.sandbox;
    const args = [
      '-i',
      process.execPath,
      packageFile('dist/src/cli/main.js'),
      '--project',
      dir,
      '--profile',
      'direct',
      '--namespace',
      namespace,
    ];
    for (const outcome of ['ok', 'not-due']) {
      const { code, stdout, stderr } = await start('env', [...args, 'schedule', '--once'], { cwd: '/' }).done;
      expect([code, stdout.split(' ')[0]], stderr).to.deep.equal([0, outcome]);
    }
    expect(await runs()).to.have.length(1);
    expect(await standing()).to.include({ status: 'ok', ok: true });
    expect(readFileSync(shop.sandbox.path('out/report.html'), 'utf8')).to.include('shop.one');
  });

  it('runs each slot once between two schedulers, which SIGTERM stops', async () => {
    define({ cron: '*/2 * * * * *' });
    const pair = [0, 1].map(() => shop.start('direct', ['schedule']));
    const log = () => pair.map(({ output }) => output.stderr).join('');
    await until(
      'both to start, and three slots',
      () => log().split('next slot').length > 2 && log().split(': ok, run').length > 3,
    );
    for (const { child } of pair) child.kill('SIGTERM');
    expect((await Promise.all(pair.map(({ done }) => done))).map(({ code }) => code)).to.deep.equal([0, 0]);
    const slots = [...log().matchAll(/running the slot of (\S+)/g)].map(([, slot]) => slot);
    expect(slots).to.deep.equal([...new Set(slots)]);
    expect((await runs()).length).to.be.within(3, slots.length);
  });

  whole('keeps a slot that finds the lock busy, is stopped, or loses its scheduler', async () => {
    define();
    expect((await withLock(shop.warehouse, { command: 'test' }, () => due())).code).to.equal(3);
    for (const [signal, outcome] of [
      ['SIGTERM', 'stopped'],
      ['SIGKILL', 'running'],
    ] as const) {
      const { reached } = shop.proxy.hold(builds);
      const { child, done } = shop.start('proxied', ['schedule']);
      await reached;
      expect((await standing()).status).to.equal('running');
      child.kill(signal);
      await done;
      expect([(await record()).outcome, (await standing()).status]).to.deep.equal([outcome, 'overdue']);
    }
    expect((await due()).code).to.equal(0);
    expect([await shop.read('select n from shop.one'), alerts]).to.deep.equal([`${count}`, []]);
  });

  whole('retries a passing failure, each time after a longer wait', async () => {
    define();
    let cuts = 0;
    shop.proxy.rule = (request) => (builds(request) && cuts++ < 2 ? 'cut' : undefined);
    const { code, stderr } = await due();
    expect(code, stderr).to.equal(0);
    expect([await record(), alerts]).to.containSubset([{ outcome: 'ok', attempts: 3 }, []]);
    const waits = [...stderr.matchAll(/will try again in ([\d.]+) s/g)].map(([, seconds]) => Number(seconds));
    expect(waits).to.deep.equal([0.2, 0.4]);
  });

  it('does not retry bad SQL, and tells the webhook and the command once', async () => {
    define({}, { command: 'printf "%s: %s" "$FAREHOUSE_NODE" "$FAREHOUSE_CAUSE" > told.txt' });
    shop.sandbox.write({ [MODEL]: 'select `$(exit 1)` as n' });
    const failed = await due();
    expect([failed.code, (await due()).code, (await runs()).length]).to.deep.equal([1, 0, 1]);
    expect(failed.stderr).not.to.include('secret');
    expect(alerts.map(({ schedule, node }) => [schedule, node])).to.deep.equal([[name, 'shop.one']]);
    expect(alerts[0]?.cause).to.match(/^hql\/shop\/one\.hql:1:8 .*\$\(exit 1\)/);
    expect(readFileSync(shop.sandbox.path('told.txt'), 'utf8')).to.equal(`shop.one: ${alerts[0]?.cause}`);
    expect(await standing()).to.include({ status: 'failed', ok: false });

    shop.sandbox.write({ [MODEL]: 'select 0 as n' });
    expect([(await due('--again')).code, (await standing()).status]).to.deep.equal([0, 'ok']);
  });

  whole('stops a run at its time limit', async () => {
    define({ timeout: '2s' });
    shop.proxy.hold(builds);
    expect((await due()).code).to.equal(1);
    expect(alerts).to.containSubset([
      { attempts: 1, cause: 'The run was stopped at its time limit of 2 s.' },
    ]);
  });

  whole('raises an alert when HDFS is away, and again when a file of the project is broken', async () => {
    define({ retries: 1 });
    shop.proxy.rule = () => 'cut';
    expect((await due()).code).to.equal(1);
    shop.proxy.clear();
    shop.sandbox.write({ [MODEL]: 'select ${nothing}' });
    expect((await due()).code).to.equal(1);
    expect(alerts.map(({ cause }) => /NameNode|`nothing` is not defined/.exec(cause)?.[0])).to.deep.equal([
      'NameNode',
      '`nothing` is not defined',
    ]);
  });
});
