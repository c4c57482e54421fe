import { expect } from 'chai';
import { mainJobOn } from './main-job.js';
import { expectClosedWithoutTicket } from './secure-lab.js';
import { MODEL } from './shop.js';

describe('a cluster with Kerberos, YARN and Spark 4', () => {
  const cluster = mainJobOn(21640, ['--secure', '--yarn', '--spark', '4']);

  it('runs Spark 4', async () => expect(await cluster.shop.select('select version()')).to.match(/^4\./));

  it('trains XGBoost', async () => {
    const { shop } = cluster;
    shop.box.write({
      'hql/shop/boosted.ml.yaml': `${MODEL.replace('linear', 'xgboost')}params: { n_estimators: 20, learning_rate: 0.5 }\n`,
    });
    await shop.json('run', 'shop.boosted');
    // The amount depends only on the items, so the model explains all of it.
    const r2 = "select round(value, 2) from shop.boosted_metrics where metric = 'r2' and split = 'test'";
    expect(await shop.select(r2)).to.equal('1.0');
  });

  it("answers nobody who has no ticket, on any port, YARN's included", () => {
    const { webhdfs, datanodeHttp, livy, yarnHttp, nodeManagerHttp } = cluster.lab.ports;
    return expectClosedWithoutTicket(cluster.lab, [webhdfs, datanodeHttp, livy, yarnHttp, nodeManagerHttp]);
  });
});
