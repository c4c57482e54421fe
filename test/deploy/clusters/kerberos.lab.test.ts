import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { createHdfs } from '../../../src/clients/hdfs/create-hdfs.js';
import { connect } from '../../../src/clients/hive/connect.js';
import { HttpClient } from '../../../src/clients/http/http-client.js';
import { packageFile } from '../../../src/package-file.js';
import type { KerberosLogin } from '../../../src/profile.js';
import { start, type Finished } from '../../support/cli.js';
import { failureOf } from '../../support/failure.js';
import { spareLab, type SpareLab } from '../../tools/lab/spare-lab.js';
import { addPrincipal, kinit, ticketEnvironment } from './secure-lab.js';
import { shopOn, type Shop } from './shop.js';

describe('a cluster with Kerberos', () => {
  let lab: SpareLab;
  let shop: Shop;
  let run: Finished;
  const hdfsAs = (kerberos?: KerberosLogin) =>
    createHdfs({ ...lab.endpoints, urls: lab.endpoints.webhdfs, kerberos });

  before(async function () {
    if (!existsSync('/usr/sbin/krb5kdc') && !process.env.CI) return this.skip();
    lab = await spareLab(21840, { secure: true, memoryMb: 1024 });
    await lab.up();
    shop = shopOn(lab);
    await shop.json('load', 'shop.orders', 'orders.csv');
    run = await shop.start(['--verbose', 'run']).done;
    expect(run.code, run.stderr).to.equal(0);
  });
  after(async () => {
    shop?.remove();
    await lab?.destroy();
  });

  it('is reached by farehouse-beeline with the ticket cache, and `_HOST` for an address', async () => {
    const url = `jdbc:hive2://127.0.0.1:${lab.ports.thrift}/;principal=hive/_HOST@FAREHOUSE.TEST`;
    const sql = `select current_user(), amount from ${shop.box.namespace}_shop.total`;
    const args = [packageFile('dist/src/cli/beeline-main.js'), '-u', url, '--outputformat=csv2', '-e', sql];
    const { stdout, stderr } = await start(process.execPath, args, { env: await kinit(lab, 'valid') }).done;
    expect(stdout, stderr).to.include('farehouse,6000.0');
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

  it('answers nobody who has no ticket', async () => {
    const { webhdfs, datanodeHttp, livy } = lab.ports;
    const http = new HttpClient({ caFile: lab.endpoints.caFile });
    const pages = ['/jmx', '/conf', '/logs/', '/webhdfs/v1/?op=LISTSTATUS&user.name=hdfs'].map(
      (path) => `https://localhost:${webhdfs}${path}`,
    );
    for (const url of [...pages, `https://localhost:${datanodeHttp}/jmx`, `http://localhost:${livy}/batches`])
      expect((await http.send(new URL(url), { method: 'GET' })).status, url).to.be.oneOf([401, 404]);
  });

  it('keeps tokens out of its output and its history', async () => {
    const history = await shop.succeed(['--json', 'history']);
    expect(run.stdout + run.stderr + history)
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

  describe('doctor', () => {
    async function expectBoth(changes: object, env: NodeJS.ProcessEnv, message: RegExp, fix: RegExp) {
      const { namenode, thrift } = await shop.doctor(changes, env);
      for (const finding of [namenode, thrift]) {
        expect(finding.message).to.match(message);
        expect(finding.fix).to.match(fix);
      }
    }

    it('says that the cluster requires Kerberos', () =>
      expectBoth(
        { kerberos: false, jdbc: lab.endpoints.jdbc.replace(/;.*/, '') },
        {},
        /requires Kerberos/,
        /kinit/,
      ));

    it('says that there is no ticket', () =>
      expectBoth({ kerberos: true }, ticketEnvironment(lab, 'none'), /no ticket/, /kinit/));

    it('says that the ticket has expired', async () => {
      const env = await kinit(lab, 'expired', '-l', '1s');
      await sleep(2000);
      await expectBoth({ kerberos: true }, env, /has expired/, /kinit` again/);
    });

    it("says that the keytab is another principal's", () =>
      expectBoth(
        { kerberos: { ...lab.endpoints.kerberos, principal: 'bob@FAREHOUSE.TEST' } },
        {},
        /no ticket for bob/,
        /klist -k/,
      ));

    it("says that the host is not the principal's", () => {
      const webhdfs = `https://127.0.0.1:${lab.ports.webhdfs}`;
      const jdbc = lab.endpoints.jdbc.replace('hive/localhost', 'hive/elsewhere');
      return expectBoth({ webhdfs, jdbc }, {}, /does not know that service/, /host in the URL/);
    });

    it("says that the server refuses another service's ticket", async () => {
      const url = lab.endpoints.jdbc.replace('hive/', 'livy/');
      const { message } = await failureOf(connect({ url, kerberos: lab.endpoints.kerberos }));
      expect(message).to.match(/refused the Kerberos ticket.*principal=/);
    });

    it('says that the KDC is away', () => {
      const config = shop.box.path('krb5.conf');
      const text = readFileSync(lab.endpoints.kerberos?.config ?? '', 'utf8');
      // The lab keeps that port for a master, which it does not run.
      writeFileSync(config, text.replace(`:${lab.ports.kdc}`, `:${lab.ports.master}`));
      return expectBoth(
        { kerberos: { ...lab.endpoints.kerberos, config } },
        {},
        /no KDC was reached/,
        /KDC is running/,
      );
    });
  });
});
