import { expect } from 'chai';
import { mainJobOn } from './main-job.js';

describe('a cluster with Spark 4', () => {
  const cluster = mainJobOn(['--spark', '4']);

  it('has ANSI mode on, and converts a source alike with it off', async () => {
    const { shop, status } = cluster;
    expect(await shop.select('select version()'))
      .to.include(status.spark)
      .and.match(/^4\./);
    expect(await shop.select('set spark.sql.ansi.enabled')).to.equal('spark.sql.ansi.enabled,true');
    await shop.json(
      ...shop.useProfile({ spark: { 'spark.sql.ansi.enabled': false } }),
      'run',
      '--force',
      '+shop.total',
    );
    expect(await shop.select('select amount from shop.total')).to.equal('6000.0');
  });

  it('does not open its metastore with Spark 3.5', async () => {
    const { code, stderr } = await cluster.shop.start(['lab', 'up', '--spark', '3']).done;
    expect(code).to.equal(2);
    expect(stderr).to.include('--spark 4');
  });
});
