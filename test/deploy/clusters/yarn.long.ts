import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { createHdfs } from '../../../src/clients/hdfs/create-hdfs.js';
import { createLivy } from '../../../src/clients/livy/livy.js';
import { batchFailure } from '../../../src/nodes/ml/jobs/batch-failure.js';
import { BatchWatch } from '../../../src/nodes/ml/jobs/batch-watch.js';
import { describeWait } from '../../../src/nodes/ml/jobs/batch.js';
import { mainJobOn } from './main-job.js';

interface Application {
  id: string;
  name: string;
  finalStatus: string;
}

describe('a cluster with YARN', () => {
  // Its queue then has room for one driver.
  const cluster = mainJobOn(21620, ['--yarn'], {
    hadoop: { 'yarn.scheduler.capacity.maximum-am-resource-percent': 0.01 },
  });
  const api = (path: string) => `${cluster.status.yarn}/ws/v1/cluster/${path}`;

  async function applications(): Promise<Application[]> {
    const { apps } = (await (await fetch(api('apps'))).json()) as { apps: { app?: Application[] } };
    return (apps.app ?? []).sort((a, b) => a.id.localeCompare(b.id));
  }

  async function nextApplication(known: number): Promise<Application> {
    while ((await applications()).length <= known) await sleep(500);
    return (await applications())[known];
  }

  it('has run the batch as an application', async () => {
    expect((await applications()).map(({ name }) => name).join()).to.match(/^farehouse-\w+$/);
  });

  it('names the cause and the application when a driver dies at its start', async () => {
    const { shop } = cluster;
    execFileSync('python3', ['-m', 'venv', '--without-pip', shop.box.path('bare')]);
    const spark = { 'spark.pyspark.python': shop.box.path('bare/bin/python') };
    const args = [...shop.useProfile({ spark }), 'run', '--force', '+shop.amount_model'];
    const { code, stdout, stderr } = await shop.start(args).done;
    expect(code).to.equal(1);
    expect(stdout + stderr)
      .to.include("No module named 'numpy'")
      .and.include((await applications()).at(-1)?.id);
  });

  it('says that a batch waits in its queue, and does not submit it again once it is killed', async () => {
    const { shop, lab } = cluster;
    const hdfs = createHdfs({ ...lab.endpoints, urls: lab.endpoints.webhdfs });
    const livy = createLivy({ ...lab.endpoints, url: cluster.status.livy });
    const { signal } = new AbortController();
    const known = (await applications()).length;
    await hdfs.write('/idle.py', 'import time\ntime.sleep(600)\n');
    await livy.submit({ name: 'idle', file: 'hdfs://lab/idle.py' });
    await nextApplication(known);

    const run = shop.start(['run', '--force', 'shop.amount_model']);
    const { id, name } = await nextApplication(known + 1);
    const batch = { name, dir: '/absent' };
    const watch = new BatchWatch(hdfs, livy, batch, AbortSignal.timeout(60_000));
    let shown = '';
    while (!shown.includes('YARN queue')) shown = describeWait(await watch.next(), 0);

    const headers = { 'content-type': 'application/json' };
    await fetch(api(`apps/${id}/state?user.name=farehouse`), {
      method: 'PUT',
      headers,
      body: '{"state":"KILLED"}',
    });
    const { code, stdout, stderr } = await run.done;
    expect(code).to.equal(1);
    expect(stdout + stderr)
      .to.include('`killed`')
      .and.include(id);
    expect(await batchFailure(livy, name, { state: 'killed' }, signal)).to.include({ transient: false });
    expect(await applications()).to.have.length(known + 2);
  });
});
