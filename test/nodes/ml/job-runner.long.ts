import { expect } from 'chai';
import { Sandbox } from '../../support/sandbox.js';
import { attempt, batchesOf, jobsOf, LINEAR, livyOf, metricsOf, ml, SALES, startBatch } from './fixtures.js';

describe('a Livy batch', () => {
  const gates = [{ metric: 'r2', max_decline: 0.1 }];
  const box = new Sandbox({ 'hql/d/sales.hql': SALES, 'hql/d/line.ml.yaml': ml({ ...LINEAR, gates }) });
  after(() => box.destroy());

  it('is killed by Ctrl-C, and its files go', async () => {
    const { child, done, name } = await startBatch(box);
    child.kill('SIGINT');
    expect((await done).code).to.equal(130);
    expect(await (await livyOf(box)).state(name)).to.equal(undefined);
    expect(await jobsOf(box)).to.deep.equal([]);
  });

  it('is picked up after the client crashes, not submitted twice', async () => {
    const { child, done, name } = await startBatch(box);
    child.kill('SIGKILL');
    await done;
    expect(await box.run()).to.deep.equal({ 'd.sales': 'unchanged', 'd.line': 'built' });
    expect(await batchesOf(box)).to.deep.equal([name]);
    expect(await jobsOf(box)).to.deep.equal([]);
  });

  it('does not replace a good model with one that fails its gate', async () => {
    const before = await metricsOf(box, 'd.line', 'test');
    box.write({ 'hql/d/line.ml.yaml': ml({ ...LINEAR, features: { numeric: ['basket'] }, gates }) });
    const { 'd.line': line } = await attempt(box);
    expect(line.status).to.equal('failed');
    expect(line.message).to.match(/r2\(test\) failed: it is \S+, and the published model's is 0\.9/);
    expect(await metricsOf(box, 'd.line', 'test')).to.deep.equal(before);
  });

  it('says why it could not start', async () => {
    box.write({ 'hql/d/line.ml.yaml': ml({ ...LINEAR, spark: { 'spark.driver.memory': 'plenty' } }) });
    // A size of memory changes no result, so the published model is not stale.
    const { 'd.line': line } = await attempt(box, '--force');
    expect(line.message).to.match(/^[^\n]*The Livy batch failed: [^\n]*plenty[^\n]*$/);
  });
});
