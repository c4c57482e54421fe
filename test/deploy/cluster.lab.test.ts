import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect } from 'chai';
import { stringify } from 'yaml';
import type { Finding } from '../../src/tools/doctor/examine.js';
import { ensureLab } from '../../src/tools/lab/ensure-lab.js';
import { labHome } from '../../src/tools/lab/config/home.js';
import { readLab } from '../../src/tools/lab/config/lab.js';
import { model } from '../support/project.js';
import { Sandbox } from '../support/sandbox.js';
import { forwardPorts, listen } from './forward.js';
import { PASSWORD, startGateway } from './gateway.js';

describe('a cluster elsewhere', () => {
  let box: Sandbox;
  let gateway: Awaited<ReturnType<typeof startGateway>>;
  let hangUp: number;
  const refuser = createServer((socket) => socket.destroy());

  /** Runs a command on the gateway's profile with these changes. It has no lab to fall back on. */
  async function onCluster(changes: object, ...args: string[]) {
    const cluster = { ...gateway.profile, root: '/farehouse/test', filesystem: 'hdfs://lab', ...changes };
    box.write({ 'farehouse.yaml': stringify({ name: 'test', profiles: { cluster } }) });
    const env = { GATEWAY_PASSWORD: PASSWORD, FAREHOUSE_HOME: box.path('no-lab') };
    const { code, stdout, stderr } = await box.start(
      ['--profile', 'cluster', '--json', '--verbose', ...args],
      { env },
    ).done;
    expect(stdout + stderr).not.to.include(PASSWORD);
    expect(existsSync(box.path('no-lab'))).to.equal(false);
    return { code, result: JSON.parse(stdout), said: stdout + stderr };
  }

  async function doctor(changes: object): Promise<Record<string, Finding>> {
    const { code, result, said } = await onCluster(changes, 'doctor');
    expect(code, said).to.equal(result.checks.some((check: Finding) => check.status === 'failed') ? 1 : 0);
    return Object.fromEntries(result.checks.map((check: Finding) => [check.name, check]));
  }

  before(async () => {
    await ensureLab();
    box = new Sandbox({
      'hql/shop/orders.source.yaml': 'columns: { id: int, amount: int }\n',
      'hql/shop/total.hql': 'select sum(amount) as amount, current_timezone() as zone from shop.orders\n',
      'hql/shop/tokyo.hql': model(
        'spark: { spark.sql.session.timeZone: Asia/Tokyo }',
        'select current_timezone() as zone',
      ),
      'first.csv': 'id,amount\n1,10\n2,32\n',
      'second.csv': `id,amount\n${'3,1\n'.repeat(50_000)}`,
    });
    await box.warehouse();
    gateway = await startGateway(readLab(labHome()).ports, box.dir);
    hangUp = await listen(refuser);
  });
  after(async () => {
    refuser.close();
    gateway?.close();
    await box?.destroy();
  });

  it("loads and runs over TLS and basic auth, through a failover, with the profile's and a node's settings", async () => {
    const spark = { 'spark.sql.session.timeZone': 'Europe/Paris' };
    const loaded = await onCluster({ spark }, 'load', 'shop.orders', 'first.csv');
    expect(loaded.code, loaded.said).to.equal(0);
    const served: string[] = [];
    gateway.state.onRequest = (service) => {
      if (service.startsWith('nn') && served.push(service) === 10) gateway.state.standby = 'nn2';
    };
    const run = await onCluster({ spark }, 'run');
    expect(run.code, run.said).to.equal(0);
    expect([served[0], served.at(-1)]).to.deep.equal(['nn2', 'nn1']);
    expect(await box.query('select * from shop.total')).to.deep.equal([
      { amount: 42n, zone: 'Europe/Paris' },
    ]);
    expect(await box.query('select * from shop.tokyo')).to.deep.equal([{ zone: 'Asia/Tokyo' }]);
  });

  it("uploads through forwarded ports, with the DataNode's address rewritten", async () => {
    const { webhdfs, datanodeHttp, thrift, livy } = readLab(labHome()).ports;
    const forwarded = await forwardPorts(
      21740,
      [webhdfs, datanodeHttp, thrift, livy].map((port) => ({ host: '127.0.0.1', port })),
    );
    const { code, stderr } = await box
      .start(['load', 'shop.orders', 'second.csv'], forwarded)
      .done.finally(forwarded.close);
    expect(code, stderr).to.equal(0);
    expect(forwarded.sent[1]).to.be.above(50_000 * 4);
  });

  describe('doctor', () => {
    it('passes every check, sends the queue and settings with its batch, and leaves nothing', async () => {
      const batches: { queue: string; conf: object }[] = [];
      gateway.state.onRequest = (_, url, body) =>
        void (url === '/batches' && batches.push(JSON.parse(body.toString())));
      const spark = { 'spark.driver.extraJavaOptions': '-XX:TieredStopAtLevel=1' };
      const checks = Object.values(await doctor({ queue: 'nightly', spark }));
      expect(
        checks.map(({ status }) => status),
        JSON.stringify(checks),
      ).to.deep.equal(Array(7).fill('ok'));
      expect(batches).to.have.length(1);
      expect(batches[0]).to.deep.include({ queue: 'nightly', conf: spark });
      const { hdfs, namespace } = await box.warehouse();
      expect((await hdfs.list(namespace.root)).filter(({ name }) => name.includes('doctor'))).to.deep.equal(
        [],
      );
    });

    it('asks for the CA file, and skips what depends on a failure', async () => {
      const checks = await doctor({ ca_file: undefined });
      expect(checks.namenode.fix).to.include('`ca_file`');
      expect(checks.thrift.fix).to.include('`ca_file`');
      expect(checks.datanode).to.include({ status: 'skipped', message: 'needs namenode' });
    });

    it('tells a wrong password from a Thrift server that is not there', async () => {
      const checks = await doctor({ password: 'wrong', jdbc: `jdbc:hive2://127.0.0.1:${hangUp}` });
      expect(checks.namenode.fix).to.include('`password`');
      expect(checks.thrift.fix).to.include('`jdbc`');
    });

    it('tells an unreachable DataNode from the NameNode', async () => {
      const { webhdfs } = await ensureLab();
      const checks = await doctor({ webhdfs, datanodes: { '*': `127.0.0.1:${hangUp}` } });
      expect([checks.namenode.status, checks.thrift.status]).to.deep.equal(['ok', 'ok']);
      expect(checks.datanode.fix).to.include('datanodes:');
    });

    it('finds that Spark looks at another file system, and that Livy is not at its URL', async () => {
      const checks = await doctor({
        filesystem: `file://${box.dir}`,
        livy: gateway.profile.livy.replace(/livy$/, 'lively'),
      });
      expect(checks['spark-read'].fix).to.include('`filesystem`');
      expect(checks.livy.fix).to.include('set `livy`');
    });
  });
});
