import { expect } from 'chai';
import { clusterBehindGateway } from './behind-gateway.js';

describe('doctor on a cluster elsewhere', () => {
  const cluster = clusterBehindGateway();

  it('passes every check, sends the queue and settings with its batch, and leaves nothing', async () => {
    const batches: { queue: string; conf: object }[] = [];
    cluster.gateway.state.onRequest = (_, url, body) =>
      void (url === '/batches' && batches.push(JSON.parse(body.toString())));
    const spark = { 'spark.driver.extraJavaOptions': '-XX:TieredStopAtLevel=1' };
    const checks = Object.values(await cluster.doctor({ queue: 'nightly', spark }));
    expect(
      checks.map(({ status }) => status),
      JSON.stringify(checks),
    ).to.deep.equal(Array(7).fill('ok'));
    expect(batches).to.have.length(1);
    expect(batches[0]).to.deep.include({ queue: 'nightly', conf: spark });
    const { hdfs, namespace } = await cluster.box.warehouse();
    expect((await hdfs.list(namespace.root)).filter(({ name }) => name.includes('doctor'))).to.deep.equal([]);
  });

  it('finds that Spark looks at another file system, and that Livy is not at its URL', async () => {
    const checks = await cluster.doctor({
      filesystem: `file://${cluster.box.dir}`,
      livy: cluster.gateway.profile.livy.replace(/livy$/, 'lively'),
    });
    expect(checks['spark-read'].fix).to.include('`filesystem`');
    expect(checks.livy.fix).to.include('set `livy`');
  });
});
