import { mkdirSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { createHdfs } from '../../../src/clients/hdfs/create-hdfs.js';
import { connect } from '../../../src/clients/hive/connect.js';
import type { KerberosLogin } from '../../../src/profile.js';
import { siteXml } from '../../../src/tools/lab/config/conf-formats.js';
import { kerberosOptions } from '../../../src/tools/lab/config/java-options.js';
import { loginOf } from '../../../src/tools/lab/config/kerberos-conf.js';
import { readLab } from '../../../src/tools/lab/config/lab.js';
import { signedRequest } from '../../../src/tools/lab/secure/signed-request.js';
import { freePorts, startThriftServers } from '../../clients/hive/thrift-modes.js';
import { failureOf } from '../../support/failure.js';
import type { SpareLab } from '../../tools/lab/spare-lab.js';
import { mainJobOn } from './main-job.js';
import { addPrincipal } from './secure-lab.js';
import type { Shop } from './shop.js';

describe('a cluster with Kerberos and permissions', () => {
  const cluster = mainJobOn(['--secure']);
  let lab: SpareLab;
  let shop: Shop;
  let engine: string;
  const hdfsAs = (kerberos?: KerberosLogin) =>
    createHdfs({ urls: [cluster.status.webhdfs], user: 'unused', caFile: cluster.status.caFile, kerberos });

  before(() => {
    ({ lab, shop } = cluster);
    engine = `/farehouse/test/namespaces/${shop.box.namespace}/engine`;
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
    const grant = async (path: string, aclspec: string) => {
      const url = new URL(
        `${lab.endpoints.webhdfs[0]}/webhdfs/v1${path}?op=MODIFYACLENTRIES&aclspec=${aclspec}`,
      );
      expect((await signedRequest(readLab(lab.home), url, { method: 'PUT' })).status).to.equal(200);
    };
    const names = engine.split('/');
    for (let depth = 2; depth <= names.length; depth++)
      await grant(names.slice(0, depth).join('/'), 'user:ann:--x');
    await grant(`${engine}/segments`, 'user:ann:r-x,default:user:ann:r-x');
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
