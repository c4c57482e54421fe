import { expect } from 'chai';
import { mainJobOn } from './main-job.js';
import { expectClosedWithoutTicket } from './secure-lab.js';

describe('a cluster with Kerberos, YARN and Spark 4', () => {
  const cluster = mainJobOn(21640, ['--secure', '--yarn', '--spark', '4']);

  it('runs Spark 4', async () => expect(await cluster.shop.select('select version()')).to.match(/^4\./));

  it("answers nobody who has no ticket, on any port, YARN's included", () => {
    const { webhdfs, datanodeHttp, livy, yarnHttp, nodeManagerHttp } = cluster.lab.ports;
    return expectClosedWithoutTicket(cluster.lab, [webhdfs, datanodeHttp, livy, yarnHttp, nodeManagerHttp]);
  });
});
