import { expect } from 'chai';
import { createLivy } from '../../../../src/clients/livy/livy.js';
import { batchFailure } from '../../../../src/nodes/ml/jobs/batch-failure.js';
import { describeWait } from '../../../../src/nodes/ml/jobs/batch.js';
import { answer, useServers } from '../../../clients/servers.js';

// A stand-in. `npm run test:clusters` has a real YARN.
describe('a batch on YARN', () => {
  const { serve } = useServers();
  const appId = 'application_1700000000000_0042';
  const SUBMISSION = [
    '\nstderr: ',
    'org.apache.spark.SparkException: Exception thrown in awaitResult: ',
    `Exception in thread "main" org.apache.spark.SparkException: Application ${appId} finished with failed status`,
    '\nYARN Diagnostics: ',
  ];

  async function failure(state: string, ...diagnostics: string[]) {
    const url = await serve(answer(200, { appId, log: [...SUBMISSION, ...diagnostics] }));
    return batchFailure(createLivy({ url, user: 'u' }), 'b', { state }, new AbortController().signal);
  }

  it("fails with YARN's reason and the command for its log, and is not worth another try", async () => {
    const error = await failure('dead', 'User application exited with 1.');
    expect(error.transient).to.equal(false);
    expect(error.message).to.equal(
      `The Livy batch failed: User application exited with 1. The driver's own log is in \`yarn logs -applicationId ${appId}\`.`,
    );
  });

  it('is not submitted again after somebody has killed it', async () => {
    expect(await failure('killed', 'Application was killed by user ops')).to.include({ transient: false });
  });

  it('is worth another try when the cluster took its place away', async () => {
    expect(await failure('dead', 'Container preempted by scheduler')).to.include({ transient: true });
  });

  it('shows its state and the time while Spark does not come up', () => {
    const snapshot = { started: false, isQueued: false, livy: { state: 'starting', ended: false } };
    expect(describeWait(snapshot, 20_000)).to.equal('starting Spark');
    expect(describeWait(snapshot, 200_000)).to.include('`starting` in Livy after 3 minutes');
  });
});
