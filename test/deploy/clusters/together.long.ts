import { expect } from 'chai';
import { stringify } from 'yaml';
import { watchWorkers } from '../../nodes/ml/open-ports.js';
import { mainJobOn } from './main-job.js';
import { expectClosedWithoutTicket } from './secure-lab.js';
import { MODEL } from './shop.js';

describe('a cluster with Kerberos, YARN and Spark 4', () => {
  const cluster = mainJobOn(21640, ['--secure', '--yarn', '--spark', '4']);

  it('runs Spark 4', async () => expect(await cluster.shop.select('select version()')).to.match(/^4\./));

  it('trains XGBoost on rows enough for two workers, and opens no port for it', async () => {
    const { shop } = cluster;
    const watch = watchWorkers();
    const settings = stringify({ params: { n_estimators: 300, learning_rate: 0.5 }, spark: watch.spark });
    shop.box.write({
      'hql/shop/many.hql': 'select orders.* from shop.orders cross join range(300)',
      'hql/shop/boosted.ml.yaml': MODEL.replace('linear', 'xgboost').replace('orders', 'many') + settings,
    });
    const { workers, beyondLoopback } = await watch.during(shop.json('run', '+shop.boosted'));
    expect(workers).not.to.have.length(0);
    expect(beyondLoopback).to.deep.equal([]);
    // The amount depends only on the items, so the model explains all of it.
    const r2 = "select round(value, 2) from shop.boosted_metrics where metric = 'r2' and split = 'test'";
    expect(await shop.select(r2)).to.equal('1.0');
  });

  it('passes the checks of `doctor` that start a batch', async () => {
    const { livy, xgboost } = await cluster.shop.doctor({});
    expect([livy.status, xgboost.status], xgboost.message).to.deep.equal(['ok', 'ok']);
  });

  it("answers nobody who has no ticket, on any port, YARN's included", () => {
    const { webhdfs, datanodeHttp, livy, yarnHttp, nodeManagerHttp } = cluster.lab.ports;
    return expectClosedWithoutTicket(cluster.lab, [webhdfs, datanodeHttp, livy, yarnHttp, nodeManagerHttp]);
  });
});
