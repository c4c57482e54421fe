import { expect } from 'chai';
import { mainJobOn } from './main-job.js';

describe('a cluster with Kerberos, YARN and Spark 4', () => {
  const cluster = mainJobOn(['--secure', '--yarn', '--spark', '4']);

  it("shows YARN's pages to nobody who has no ticket", async () => {
    const nodeManager = `http://localhost:${cluster.lab.ports.nodeManagerHttp}`;
    const { yarn } = cluster.status;
    for (const url of [`${yarn}/cluster`, `${yarn}/ws/v1/cluster/apps`, `${nodeManager}/ws/v1/node/info`])
      expect((await fetch(url)).status, url).to.equal(401);
  });
});
