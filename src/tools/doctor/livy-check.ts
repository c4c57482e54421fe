import { setTimeout as sleep } from 'node:timers/promises';
import { FarehouseError } from '../../errors.js';
import { explainLog, waitsInQueue, withDriverOutput, yarnLogsHint } from '../../clients/livy/explain-log.js';
import { createLivy, type Livy } from '../../clients/livy/livy.js';
import { readDriverOutput, uploadPython } from '../../clients/livy/python-batch.js';
import { packageFile } from '../../package-file.js';
import { readBatchOutput } from './batch-output.js';
import { ANYTHING, KERBEROS, NOT_SIGNED_IN, UNTRUSTED, type Check, type Examination } from './check.js';
import { usesXgboost, xgboostOutput } from './xgboost-check.js';

const LIMIT_MINUTES = 10;

export const livyCheck: Check = {
  name: 'livy',
  needs: ['datanode'],
  service: 'livy',
  unused: ({ profile, project }) =>
    profile.livy === undefined && ![...project.nodes.values()].some((node) => node.runsInBatch)
      ? 'the profile has no `livy`, and only `ml` nodes need it'
      : undefined,
  async run(examination) {
    const output = `${examination.dir}/slope`;
    await fitLine(examination, output);
    await checkSlope(examination, output);
    return 'fitted an MLlib model to that file in a batch';
  },
  fixes: [
    UNTRUSTED,
    KERBEROS,
    [
      /impersonate/,
      "Let Livy's user impersonate the profile's `user`: `hadoop.proxyuser.*` in core-site.xml, and `livy.superusers`.",
    ],
    NOT_SIGNED_IN,
    [
      /No module named|Cannot run program/,
      'Install Python 3 with numpy on every worker, and name it as `spark.pyspark.python` under `spark` in the profile.',
    ],
    [
      /queue|did not end/i,
      'Set `queue` in the profile to a YARN queue that `user` may submit to, and see that it has room for a driver and an executor.',
    ],
    [
      /memory/i,
      'Set `spark.driver.memory` and `spark.executor.memory`, under `spark` in the profile, to sizes that the cluster can give.',
    ],
    [
      /AccessControl|Permission denied/,
      "Let the user of Livy's batches read and write the profile's `root`.",
    ],
    [
      /not exist|FileNotFound|Local path|no right result/,
      'Livy must see the HDFS that `webhdfs` names. Set `filesystem` in the profile to its name, such as hdfs://nameservice1.',
    ],
    [
      /yarn logs/,
      "Read the driver's log with that command. A driver that dies at once most often lacks Python 3 or numpy on its worker.",
    ],
    [/^The batch/, "Read the batch's log with --verbose."],
    [/could not launch/, "Read Livy's own log, and see that its host can run `spark-submit`."],
    [ANYTHING, 'See that Livy is running, and set `livy` in the profile to its URL (port 8998).'],
  ],
};

async function fitLine(examination: Examination, output: string): Promise<void> {
  const { warehouse, id, dir, file, signal } = examination;
  const { hdfs, profile } = warehouse;
  if (profile.livy === undefined)
    throw new FarehouseError('The project has `ml` nodes, and the profile has no `livy`.');
  const livy = createLivy({ ...profile, url: profile.livy });
  const scripts = {
    'main.py': packageFile('src', 'tools', 'doctor', 'fit_line.py'),
    'xgboost_tracker.py': packageFile('src', 'nodes', 'ml', 'driver', 'xgboost_tracker.py'),
  };
  const { main, modules } = await uploadPython(hdfs, dir, scripts, signal);
  const uris = (paths: string[]): string[] => paths.map((path) => warehouse.uri(path));
  try {
    await livy.submit(
      {
        name: id,
        file: warehouse.uri(main),
        pyFiles: uris(modules),
        args: uris([dir, file, output, ...(usesXgboost(warehouse) ? [xgboostOutput(dir)] : [])]),
        conf: profile.spark,
        queue: profile.queue,
      },
      signal,
    );
    await untilSuccess(livy, examination);
  } finally {
    await livy.kill(id, AbortSignal.timeout(10_000)).catch(() => undefined);
  }
}

async function checkSlope(examination: Examination, output: string): Promise<void> {
  if (Number(await readBatchOutput(examination, output)) !== examination.slope)
    throw new FarehouseError(`The batch left no right result in ${output}.`);
}

async function untilSuccess(livy: Livy, { warehouse, id, dir, signal }: Examination): Promise<void> {
  const deadline = performance.now() + LIMIT_MINUTES * 60_000;
  for (;;) {
    const { state, ended } = (await livy.state(id, signal)) ?? { state: 'lost', ended: true };
    if (state === 'success') return;
    if (ended || performance.now() > deadline) {
      const log = withDriverOutput(
        await livy.log(id, signal),
        await readDriverOutput(warehouse.hdfs, dir, signal),
      );
      const what = ended ? `is ${state}` : `did not end within ${LIMIT_MINUTES} minutes`;
      const why = waitsInQueue(log) && !ended ? 'It is waiting for room in its YARN queue.' : explainLog(log);
      const said = [`The batch ${what}.`, why].join(' ').trim();
      throw new FarehouseError(said + yarnLogsHint(await livy.applicationId(id, signal)), {
        detail: log.join('\n'),
      });
    }
    await sleep(300, undefined, { signal });
  }
}
