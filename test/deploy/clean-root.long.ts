import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { packageFile } from '../../src/package-file.js';
import { farehouse, start, type Running } from '../support/cli.js';
import { forwardPorts } from './forward.js';
import { succeed } from './succeed.js';

const SCRIPT = packageFile('test/deploy/clean-root.sh');
/** A root that `clean-root.sh provision` has made for one of the labs below, to spare the downloads while working on its tests. */
const PROVISIONED = process.env.FAREHOUSE_TEST_ROOT;
/** Those of the lab's ports, up to the KDC's. */
const OFFSETS = [...Array(10).keys()];
/** The second is provisioned over the first, as an upgrade is. */
const LABS = [
  { flags: [], expected: { spark: '3', secure: false, yarn: false } },
  { flags: ['--secure', '--yarn', '--spark', '4'], expected: { spark: '4', secure: true, yarn: true } },
];

describe('a clean Debian 12, provisioned as Vagrant does it', function () {
  this.timeout(3_600_000);
  let dir: string;
  let root: string;
  const inside = (...command: string[]) => [SCRIPT, 'run', root, ...command];

  before(function () {
    if (process.getuid?.() !== 0) {
      console.warn('Skipped: debootstrap needs root.');
      this.skip();
    }
    dir = mkdtempSync(join(tmpdir(), 'farehouse-root-'));
    root = PROVISIONED ?? join(dir, 'root');
  });
  after(() => {
    if (dir) rmSync(dir, { recursive: true });
  });

  function copyKeys(): string {
    const keys = mkdtempSync(join(dir, 'keys-'));
    for (const name of ['farehouse.keytab', 'ca.pem'])
      copyFileSync(join(root, 'var/lib/farehouse/lab/kerberos', name), join(keys, name));
    return keys;
  }

  for (const { flags, expected } of LABS) {
    describe(`with ${flags.join(' ') || 'no flags'}`, () => {
      let job: Running | undefined;
      before(async () => {
        if (!PROVISIONED) await succeed('sh', [SCRIPT, 'provision', root, ...flags]);
        const leftovers =
          '/var/lib/farehouse/lab /tmp/host-done /tmp/forward-* /tmp/samples /tmp/scheduler.log';
        await succeed('sh', inside('sh', '-c', `rm -rf ${leftovers}`));
        rmSync(join(dir, 'more'), { recursive: true, force: true });
      });
      after(async () => {
        job?.child.kill('SIGKILL');
        await job?.done;
      });

      it('has units that are enabled, and that systemd finds no fault with', async () => {
        const units = ['farehouse-lab.service', 'farehouse-scheduler.service'];
        expect(await start('sh', inside('systemd-analyze', 'verify', ...units)).done).to.deep.equal({
          code: 0,
          stdout: '',
          stderr: '',
        });
        expect(await succeed('sh', inside('systemctl', 'is-enabled', ...units))).to.equal(
          'enabled\nenabled\n',
        );
      });

      it('does the main job without root or a network', async () => {
        job = start(
          'sh',
          inside('runuser', '-u', 'farehouse', '--', 'sh', '/source/test/deploy/main-job.sh'),
        );
        while (!existsSync(join(root, 'tmp/forward-9.sock'))) {
          expect(job.child.exitCode, job.output.stderr).to.equal(null);
          await sleep(500);
        }
        expect(job.output.stderr).to.match(/built +db1b\.fare_forest/);
        expect(job.output.stdout.split('\n').length).to.be.above(4);
        const status = JSON.parse(readFileSync(join(root, 'tmp/status.json'), 'utf8'));
        expect({
          spark: status.spark.split('.')[0],
          secure: 'kerberos' in status,
          yarn: 'yarn' in status,
        }).to.deep.equal(expected);
      });

      it("serves a host that has only forwarded ports, where the DataNode's own address is not", async () => {
        const sockets = OFFSETS.map((offset) => ({ path: join(root, `tmp/forward-${offset}.sock`) }));
        const { env: forwarding, sent, close } = await forwardPorts(21780, sockets);
        const env = {
          ...forwarding,
          FAREHOUSE_LAB_KEYS: flags.includes('--secure') ? copyKeys() : undefined,
        };
        const fromHost = async (...args: string[]) => {
          const { code, stdout, stderr } = await farehouse(args, { cwd: join(root, 'srv/farehouse'), env });
          expect(code, stderr).to.equal(0);
          return stdout;
        };
        const query = (sql: string) => fromHost('beeline', '--silent=true', '--outputformat=csv2', '-e', sql);
        try {
          expect(await query('select * from db1b.fare_by_carrier order by 1')).to.equal(job?.output.stdout);
          const more = JSON.parse(
            await fromHost(
              'generate',
              join(dir, 'more'),
              '--dataset',
              'db1b',
              '--rows',
              '400',
              '--seed',
              '2',
              '--json',
            ),
          );
          const file = join(dir, 'from the host.csv');
          const text = readFileSync(more.sources[0].files[0], 'utf8');
          writeFileSync(file, text);
          await fromHost('load', 'db1b.bts_flight', file);
          await fromHost('run', 'db1b.bts_flight');
          const rows = 4000 + text.trimEnd().split('\n').length - 1;
          expect(await query('select count(*) as n from db1b.bts_flight')).to.equal(`n\n${rows}\n`);
          expect(sent[1]).to.be.above(text.length / 2);
        } finally {
          close();
        }
      });

      it('stops the scheduler and the lab cleanly on SIGTERM', async () => {
        writeFileSync(join(root, 'tmp/host-done'), '');
        expect((await job?.done)?.code, job?.output.stderr).to.equal(0);
      });
    });
  }
});
