import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { globSync } from 'tinyglobby';
import { connect } from '../../../src/clients/hive/connect.js';
import { REALM } from '../../../src/tools/lab/config/kerberos-conf.js';
import { failureOf } from '../../support/failure.js';
import type { SpareLab } from '../../tools/lab/spare-lab.js';
import { succeed } from '../succeed.js';
import type { Cluster } from './main-job.js';
import { addPrincipal, kinit, ticketEnvironment } from './secure-lab.js';
import type { Shop } from './shop.js';

/** The environment of a process whose clock is 20 minutes ahead of the cluster's. */
function clockAhead(): NodeJS.ProcessEnv {
  const [LD_PRELOAD] = globSync('*/faketime/libfaketimeMT.so.1', { cwd: '/usr/lib', absolute: true });
  expect(LD_PRELOAD, "This test needs Debian's libfaketime").to.be.a('string');
  return { LD_PRELOAD, FAKETIME: '+20m', FAKETIME_DONT_FAKE_MONOTONIC: '1' };
}

/** Adds the tests of what `doctor` says about each way to fail at signing in to a secure lab. */
export function describeSignInFailures(cluster: Cluster): void {
  describe('doctor', () => {
    let lab: SpareLab;
    let shop: Shop;
    before(() => void ({ lab, shop } = cluster));

    /** The lab's own login, with a change to its krb5.conf. */
    function loginWith(text: string, replacement: string) {
      const config = shop.box.path('krb5.conf');
      writeFileSync(
        config,
        readFileSync(lab.endpoints.kerberos?.config ?? '', 'utf8').replace(text, replacement),
      );
      return { ...lab.endpoints.kerberos, config };
    }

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
      // The lab keeps that port for a master, which it does not run.
      const kerberos = loginWith(`:${lab.ports.kdc}`, `:${lab.ports.master}`);
      return expectBoth({ kerberos }, {}, /no KDC was reached/, /KDC is running/);
    });

    it("says that the clocks differ, where the library may not follow the KDC's", () => {
      const kerberos = loginWith('[libdefaults]', '[libdefaults]\n  kdc_timesync = 0');
      return expectBoth({ kerberos }, clockAhead(), /the clocks differ/, /NTP/);
    });

    it('blames the clocks when only the servers see that they differ', async () => {
      const env = await kinit(lab, 'drifting');
      // With a ticket for each service in the cache, the KDC is not asked again.
      const services = [`HTTP/localhost@${REALM}`, `hive/localhost@${REALM}`];
      await succeed('kvno', services, { env });
      const { namenode, thrift } = await shop.doctor({ kerberos: true }, { ...env, ...clockAhead() });
      expect(namenode.message).to.include('refused the Kerberos ticket: the clocks differ');
      expect(thrift.message).to.match(/refused the Kerberos ticket.*clocks/);
    });

    it('says that a principal may not write under the root', async () => {
      const { namenode } = await shop.doctor({ kerberos: await addPrincipal(lab, 'visitor') });
      expect(namenode.message).to.match(/Permission denied: user=visitor/);
      expect(namenode.fix).to.include('Set `root`');
    });
  });
}
