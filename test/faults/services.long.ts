import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { isTransient, messageOf } from '../../src/errors.js';
import { javaCommand } from '../../src/tools/lab/processes/java-command.js';
import { hdfsTool } from '../../src/tools/lab/processes/services.js';
import { readLab } from '../../src/tools/lab/config/lab.js';
import { findJava } from '../../src/tools/lab/install/prerequisites.js';
import { migrate } from '../../src/migrate/migrate.js';
import { runProject } from '../../src/run/run-project.js';
import { spareLab, type SpareLab } from '../tools/lab/spare-lab.js';
import { start } from '../support/cli.js';
import { expectNoOrphans } from './orphans.js';
import { figure, SEED } from './plan.js';
import { Shop } from './shop.js';

describe(`a service that fails in mid-run (seed ${SEED})`, function () {
  this.timeout(30 * 60_000);
  let lab: SpareLab;
  let shop: Shop;
  before(async () => {
    lab = await spareLab(21500);
    shop = await Shop.stocked({ lab: await lab.up() });
  });
  afterEach(() => lab.up());
  after(() => shop.close().finally(() => lab.destroy()));

  /** Runs until a request, has `strike` happen as that request is sent, and lets the run end as it may. */
  async function interrupted(
    request: RegExp,
    strike: () => Promise<unknown>,
    profile = 'proxied',
  ): Promise<string> {
    if (request.source.includes('rejects')) await shop.load(shop.deliver());
    else shop.adjust();
    const { reached, release } = shop.proxy.hold(({ text }) => request.test(text));
    const running = shop.using(runProject, profile).then(
      ({ nodes }) => nodes.filter(({ status }) => status === 'failed'),
      (error: unknown) => [{ transient: isTransient(error), message: messageOf(error) }],
    );
    await Promise.race([
      reached,
      running.then((failures) => expect.fail(`It ended too soon: ${JSON.stringify(failures)}`)),
    ]);
    await strike().finally(release);
    const started = performance.now();
    const failures = await running;
    const said = failures.map(({ message }) => message).join('\n');
    figure(`ended after ${((performance.now() - started) / 1000).toFixed(0)} s: ${said.slice(0, 110)}`);
    for (const { transient, message } of failures) expect(transient, message ?? '').to.equal(true);
    expect(said).not.to.match(/NOT_FOUND|does not exist|is missing|damaged/);
    return said;
  }

  async function recover(): Promise<void> {
    await lab.up();
    await shop.run();
    await shop.verify();
    await expectNoOrphans(shop);
  }

  const moments = {
    'in a build': /^create table \S+totals/,
    'at a commit': /RENAME.*engine\/state\.json/,
    'between two switches': /^alter view \S+rejects/,
  };
  for (const service of ['thrift', 'namenode', 'datanode']) {
    for (const [moment, request] of Object.entries(moments)) {
      it(`${service}, killed ${moment}: any failure is one to retry, and the next run makes good`, async () => {
        const said = await interrupted(request, () => lab.kill(service));
        // Once the rows and the state are written, a publish needs no DataNode. Then success must be the truth.
        if (said === '') {
          expect(service).to.equal('datanode');
          await lab.up();
          await shop.verify('after a run that succeeded');
        }
        await recover();
      });
    }
  }

  it('thrift, frozen: the run ends at its deadline', async () => {
    const pid = lab.pid('thrift')!;
    const said = await interrupted(
      moments['in a build'],
      async () => process.kill(pid, 'SIGSTOP'),
      'impatient',
    ).finally(() => process.kill(pid, 'SIGCONT'));
    expect(said).to.include('Thrift server');
    await recover();
  });

  it('thrift, killed while it writes the table of a migration: that is reported, and a retry gives whole rows', async () => {
    const slow = "select id, java_method('java.lang.Thread', 'sleep', 1500l) as pause from range(0, 4, 1, 1)";
    shop.sandbox.write({
      'migrations/002_slow.hql': `create table ref.slow using parquet location '\${root}/ref/slow' as ${slow}`,
    });
    const { done } = shop.start('direct', ['migrate']);
    while (!(await shop.warehouse.hdfs.stat(`${shop.warehouse.namespace.root}/ref/slow/_temporary`)))
      await sleep(50);
    await lab.kill('thrift');
    expect((await done).code).to.equal(1);
    await lab.up();
    expect((await shop.cli('migrate')).stderr).to.include('outcome is unknown');
    expect((await shop.cli('migrate', 'repair', '--retry')).code).to.equal(0);
    await shop.using((warehouse) => migrate(warehouse, 'up'));
    expect(await shop.read('select id from ref.slow')).to.equal('0 1 2 3');
  });

  describe('safe mode', () => {
    async function safeMode(action: 'enter' | 'leave'): Promise<void> {
      const settings = readLab(lab.home);
      const main = ['org.apache.hadoop.hdfs.tools.DFSAdmin', '-safemode', action];
      const { command, args, cwd, env } = javaCommand(settings, await findJava(), hdfsTool(settings, main));
      const { code, stderr } = await start(command, args, { cwd, env }).done;
      expect(code, stderr).to.equal(0);
    }

    it('is named when it lasts, and leaves the tables readable', async () => {
      const said = await interrupted(moments['at a commit'], () => safeMode('enter'), 'impatient');
      expect(said).to.match(/safe mode/i);
      await shop.verify('in safe mode', shop.verified);
      await safeMode('leave');
      await recover();
    });

    it('is waited out when it passes', async () => {
      shop.adjust();
      await safeMode('enter');
      await Promise.all([shop.run(), sleep(2000).then(() => safeMode('leave'))]);
      await shop.verify();
    });
  });
});
