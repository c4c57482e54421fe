import { createServer } from 'node:net';
import { expect } from 'chai';
import { ensureLab } from '../../src/tools/lab/ensure-lab.js';
import { labHome } from '../../src/tools/lab/config/home.js';
import { readLab } from '../../src/tools/lab/config/lab.js';
import { model } from '../support/project.js';
import { clusterBehindGateway } from './behind-gateway.js';
import { forwardPorts, listen } from './forward.js';

describe('a cluster elsewhere', () => {
  const cluster = clusterBehindGateway({
    'hql/shop/orders.source.yaml': 'columns: { id: int, amount: int }\n',
    'hql/shop/total.hql': 'select sum(amount) as amount, current_timezone() as zone from shop.orders\n',
    'hql/shop/tokyo.hql': model(
      'spark: { spark.sql.session.timeZone: Asia/Tokyo }',
      'select current_timezone() as zone',
    ),
    'first.csv': 'id,amount\n1,10\n2,32\n',
    'second.csv': `id,amount\n${'3,1\n'.repeat(50_000)}`,
  });
  const { onCluster, doctor } = cluster;
  const refuser = createServer((socket) => socket.destroy());
  let hangUp: number;
  before(async () => (hangUp = await listen(refuser)));
  after(() => void refuser.close());

  it("loads and runs over TLS and basic auth, through a failover, with the profile's and a node's settings", async () => {
    const spark = { 'spark.sql.session.timeZone': 'Europe/Paris' };
    const loaded = await onCluster({ spark }, 'load', 'shop.orders', 'first.csv');
    expect(loaded.code, loaded.said).to.equal(0);
    const served: string[] = [];
    cluster.gateway.state.onRequest = (service) => {
      if (service.startsWith('nn') && served.push(service) === 10) cluster.gateway.state.standby = 'nn2';
    };
    const run = await onCluster({ spark }, 'run');
    expect(run.code, run.said).to.equal(0);
    expect([served[0], served.at(-1)]).to.deep.equal(['nn2', 'nn1']);
    expect(await cluster.box.query('select * from shop.total')).to.deep.equal([
      { amount: 42n, zone: 'Europe/Paris' },
    ]);
    expect(await cluster.box.query('select * from shop.tokyo')).to.deep.equal([{ zone: 'Asia/Tokyo' }]);
  });

  it("uploads through forwarded ports, with the DataNode's address rewritten", async () => {
    const { webhdfs, datanodeHttp, thrift, livy } = readLab(labHome()).ports;
    const forwarded = await forwardPorts(
      21740,
      [webhdfs, datanodeHttp, thrift, livy].map((port) => ({ host: '127.0.0.1', port })),
    );
    const { code, stderr } = await cluster.box
      .start(['load', 'shop.orders', 'second.csv'], forwarded)
      .done.finally(forwarded.close);
    expect(code, stderr).to.equal(0);
    expect(forwarded.sent[1]).to.be.above(50_000 * 4);
  });

  describe('doctor', () => {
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
  });
});
