import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { createHdfs } from '../../../src/clients/hdfs/create-hdfs.js';
import { connect } from '../../../src/clients/hive/connect.js';
import { openProject } from '../../../src/index.js';
import type { KerberosLogin } from '../../../src/profile.js';
import { siteXml } from '../../../src/tools/lab/config/conf-formats.js';
import { kerberosOptions } from '../../../src/tools/lab/config/java-options.js';
import { keyFile, loginOf } from '../../../src/tools/lab/config/kerberos-conf.js';
import { readLab } from '../../../src/tools/lab/config/lab.js';
import { freePorts, startThriftServers } from '../../clients/hive/thrift-modes.js';
import { until } from '../../faults/plan.js';
import type { Running } from '../../support/cli.js';
import { failureOf } from '../../support/failure.js';
import type { SpareLab } from '../../tools/lab/spare-lab.js';
import { forwardPorts } from '../forward.js';
import { mainJobOn } from './main-job.js';
import { addPrincipal, beelineAt, expectClosedWithoutTicket, grant, kinit } from './secure-lab.js';
import { shopOn, type Shop } from './shop.js';
import { describeSignInFailures } from './sign-in-failures.js';

describe('a cluster with Kerberos and permissions', () => {
  const cluster = mainJobOn(21600, ['--secure']);
  let lab: SpareLab;
  let shop: Shop;
  let engine: string;
  const hdfsAs = (kerberos?: KerberosLogin) =>
    createHdfs({ urls: [cluster.status.webhdfs], user: 'unused', caFile: cluster.status.caFile, kerberos });

  before(() => {
    ({ lab, shop } = cluster);
    engine = `/farehouse/test/namespaces/${shop.box.namespace}/engine`;
  });

  it('is read by farehouse-beeline with the ticket cache', async () => {
    const sql = `select current_user(), amount from ${shop.box.namespace}_shop.total`;
    const { stdout, stderr } = await beelineAt(lab, sql, await kinit(lab, 'valid'));
    expect(stdout, stderr).to.include('farehouse,6000.0');
  });

  it('is read by the library', async () => {
    shop.useProfile();
    const project = await openProject({
      dir: shop.box.dir,
      profile: 'cluster',
      namespace: shop.box.namespace,
    });
    const rows = await project
      .query('select current_user() as who, amount from shop.total')
      .finally(() => project.close());
    expect(rows).to.deep.equal([{ who: 'farehouse', amount: 6000 }]);
  });

  it('is reached through forwarded ports with a copy of its keys, as from the host of a container', async () => {
    const keys = shop.box.path('keys');
    mkdirSync(keys);
    for (const name of ['farehouse.keytab', 'ca.pem'])
      copyFileSync(keyFile(lab.home, name), `${keys}/${name}`);
    const offsets = [...Array(10).keys()];
    const { env, sent, close } = await forwardPorts(
      21900,
      offsets.map((offset) => ({ host: '127.0.0.1', port: lab.ports.webhdfs + offset })),
    );
    const args = ['--verbose', 'run', '--force', 'shop.total'];
    await shop.succeed(args, { ...env, FAREHOUSE_LAB_KEYS: keys }).finally(close);
    // WebHDFS, the DataNode, Thrift and the KDC.
    expect(offsets.filter((offset) => sent[offset] > 0)).to.deep.equal([0, 1, 2, 9]);
  });

  it("outlives a keytab's tickets", async () => {
    const kerberos = await addPrincipal(lab, 'brief', '-maxlife', '4 seconds');
    const hdfs = hdfsAs(kerberos);
    const session = await connect({ url: lab.endpoints.jdbc, kerberos });
    expect(await hdfs.stat('/')).to.include({ type: 'directory' });
    await sleep(5000);
    const later = await connect({ url: lab.endpoints.jdbc, kerberos });
    expect(await hdfsAs(kerberos).stat('/')).to.include({ type: 'directory' });
    for (const each of [session, later]) {
      expect((await each.query('select current_user()')).rows).to.deep.equal([['brief']]);
      await each.close();
    }
  });

  it('answers nobody who has no ticket, on any port', async () => {
    const { webhdfs, datanodeHttp, livy } = lab.ports;
    await expectClosedWithoutTicket(lab, [webhdfs, datanodeHttp, livy]);
  });

  it('keeps tokens out of its output and its history', async () => {
    const { code, stdout, stderr } = await shop.start(['--verbose', 'run', '--force', 'shop.total']).done;
    expect(code, stderr).to.equal(0);
    expect(stdout + stderr + (await shop.succeed(['--json', 'history'])))
      .to.include('shop.total')
      .and.not.match(/Negotiate|delegation=|hadoop\.auth/);
  });

  it('refuses to open its data without Kerberos, and stays up', async () => {
    const { code, stderr } = await shop.start(['lab', 'up', '--no-secure']).done;
    expect(code).to.equal(2);
    expect(stderr).to.include('was made with `--secure --spark 3`');
    expect(await shop.json('lab', 'status')).to.deep.include({
      running: true,
      kerberos: lab.endpoints.kerberos,
    });
  });

  it("deletes an old version that the Thrift server's account wrote", async () => {
    const segments = async () =>
      (await hdfsAs(lab.endpoints.kerberos).list(`${engine}/segments`)).map(({ name }) => name);
    const before = await segments();
    const profile = shop.useProfile({}, { retention: '0s' });
    for (let run = 0; run < 2; run++) await shop.json(...profile, 'run', '--force', 'shop.total');
    expect(await segments()).not.to.include.members(before);
  });

  it("lets a reader at the tables' files, and not at landed text or state", async () => {
    const reader = hdfsAs(await addPrincipal(lab, 'ann'));
    const owner = hdfsAs(lab.endpoints.kerberos);
    const names = engine.split('/');
    for (let depth = 2; depth <= names.length; depth++)
      await grant(lab, names.slice(0, depth).join('/'), 'user:ann:--x');
    await grant(lab, `${engine}/segments`, 'user:ann:r-x,default:user:ann:r-x');
    await shop.json('run', '--force', 'shop.total');

    const file = new URL(await shop.select('select input_file_name() from shop.total')).pathname;
    expect((await reader.read(file))?.toString('latin1', 0, 4)).to.equal('PAR1');
    expect(await owner.list(`${engine}/landing`)).to.have.length(1);
    const refused = [
      () => reader.list(`${engine}/landing`),
      () => reader.read(`${engine}/state.json`),
      () => reader.write(`${engine}/state.json`, '{}', { overwrite: true }),
      () => reader.remove(file),
    ];
    for (const attempt of refused)
      expect((await failureOf(attempt())).message).to.match(/Permission denied.*setfacl/);
  });

  it('starts its KDC again after a crash, with the same keys', async () => {
    await lab.kill('kdc');
    expect(await shop.select('select amount from shop.total')).to.equal('6000.0');
  });

  describeSignInFailures(cluster);

  describe('a scheduler whose tickets last a minute', () => {
    const LIFETIME_MS = 60_000;
    let nightly: Shop;
    let scheduler: Running | undefined;
    after(async () => {
      scheduler?.child.kill('SIGKILL');
      await scheduler?.done;
      nightly?.remove();
    });

    it('builds a change that comes after its first ticket has expired', async () => {
      const kerberos = await addPrincipal(lab, 'nightly', '-maxlife', '1 minute', '-maxrenewlife', '0');
      await hdfsAs(lab.endpoints.kerberos).mkdirs('/nightly');
      await grant(lab, '/nightly', 'user:nightly:rwx,default:user:nightly:rwx');
      nightly = shopOn(lab, { 'hql/shop/one.hql': 'select 1 as n' });
      const schedules = { often: { cron: '*/10 * * * * *', select: ['shop.one'], retries: 0 } };
      const profile = nightly.useProfile({ kerberos, root: '/nightly' }, { schedules });
      const { output, child, done } = (scheduler = nightly.start([...profile, 'schedule']));
      const slotsEnded = () => output.stderr.match(/often: (ok|failed)/g)?.length ?? 0;
      const untilSlots = (count: number) =>
        until(`${count} slots`, () => slotsEnded() >= count || child.exitCode !== null);

      await untilSlots(1);
      await sleep(LIFETIME_MS);
      nightly.box.write({ 'hql/shop/one.hql': 'select 2 as n' });
      // One slot may have begun before the change.
      await untilSlots(slotsEnded() + 2);
      child.kill('SIGTERM');

      expect((await done).code, output.stderr).to.equal(0);
      expect(output.stderr).not.to.match(/failed|try again/);
      expect(await nightly.select('select n from shop.one', profile)).to.equal('2');
      const kdcLog = readFileSync(lab.home.path('logs', 'kdc.out'), 'utf8');
      // The last is that of the query above.
      expect(kdcLog.match(/AS_REQ.*ISSUE.* nightly@/g)).to.have.length.above(2);
    });
  });

  describe('Thrift servers in other modes', () => {
    // Servers in one JVM share the last one's way of naming the user, and that of HTTP knows no SASL.
    const MODES = ['auth-int', 'http', 'auth-conf'];
    const urls: Record<string, string> = {};
    let stop: (() => Promise<void>) | undefined;

    before(async () => {
      const { principal, keytab } = loginOf(lab.home, 'hive');
      const ports = await freePorts(MODES.length);
      const settings = MODES.map((mode, index) => {
        const isHttp = mode === 'http';
        urls[mode] =
          `jdbc:hive2://localhost:${ports[index]}/;principal=${principal}${isHttp ? ';transportMode=http' : ''}`;
        return [
          `thrift.bind.host=127.0.0.1,enable.doAs=false,thrift.port=${ports[index]},thrift.http.port=${ports[index]}`,
          `authentication=KERBEROS,authentication.kerberos.principal=${principal},authentication.kerberos.keytab=${keytab}`,
          isHttp ? 'transport.mode=http' : `thrift.sasl.qop=${mode}`,
        ].join();
      });
      const dir = shop.box.path('modes');
      mkdirSync(dir);
      writeFileSync(`${dir}/core-site.xml`, siteXml({ 'hadoop.security.authentication': 'kerberos' }));
      const options = [
        ...kerberosOptions(readLab(lab.home)),
        '-Dspark.security.credentials.hive.enabled=false',
      ];
      stop = await startThriftServers(dir, settings, { options });
    });
    after(() => stop?.());

    for (const mode of MODES) {
      it(`carries a long statement and a long result with ${mode}`, async () => {
        const session = await connect({ url: urls[mode], kerberos: lab.endpoints.kerberos });
        const text = 'naïve '.repeat(40_000);
        const { rows } = await session.query(`select current_user(), '${text}' from range(8)`);
        await session.close();
        expect(rows).to.have.length(8);
        for (const [user, value] of rows) expect([user, value === text]).to.deep.equal(['farehouse', true]);
      });
    }

    it('refuses less protection than the URL asks for', async () => {
      const url = `${urls['auth-int']};saslQop=auth-conf`;
      const { message } = await failureOf(connect({ url, kerberos: lab.endpoints.kerberos }));
      expect(message).to.include('less protection');
    });

    it('asks for a principal over HTTP', async () => {
      const { message } = await failureOf(connect({ url: urls.http.replace(/;principal=[^;]*/, '') }));
      expect(message).to.include('requires Kerberos');
    });
  });
});
