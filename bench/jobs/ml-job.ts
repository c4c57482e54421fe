import { ok, strictEqual } from 'node:assert';
import * as z from 'zod';
import { packageFile } from '../../src/package-file.js';
import { batchConf } from '../../src/nodes/ml/jobs/launch.js';
import { labHome } from '../../src/tools/lab/config/home.js';
import { readLab } from '../../src/tools/lab/config/lab.js';
import { pythonOf } from '../../src/tools/lab/config/software.js';
import { findJava } from '../../src/tools/lab/install/prerequisites.js';
import { labEnvironment } from '../../src/tools/lab/processes/java-command.js';
import { Sandbox } from '../../test/support/sandbox.js';
import { FromScratch } from '../from-scratch.js';
import { realFile } from '../inputs.js';
import type { Job } from '../job.js';
import { measure, type Command } from '../measure.js';
import type { Workbench } from '../workbench.js';

const AVERAGES = ['month', 'weekday', 'airline', 'cabin', 'refundable', 'stops'].map(
  (key) => `expedia.fare_by_${key}`,
);
const OFFERS = 8214;
const peerSchema = z.object({ rows: z.number(), r2: z.number() });

export const training: Job = {
  name: 'training',
  title: 'clean 8,214 offers, average them, cross-validate `expedia.fare_forest`, and cluster',
  peer: 'a PySpark script with CrossValidator',
  rounds: 3,
  warmUps: 0,
  target: { faster: 1.5 },
  async prepare(bench) {
    const file = realFile('expedia', 'kaggle27-spread-8214-bom-resaved.csv');
    const ours = new FromScratch(
      bench,
      'expedia.itineraries',
      [file],
      '+expedia.fare_forest',
      '+expedia.fare_clusters',
      ...AVERAGES,
    );
    const script = await peerScript(bench, file);
    let printed = '';
    return {
      async peer() {
        const result = await measure(script);
        printed = result.stdout;
        // Its memory is in a JVM that is not measured.
        return { ...result, peakMb: 0 };
      },
      ours: () => ours.build(),
      async check() {
        const peer = peerSchema.parse(JSON.parse(printed.trim().split('\n').at(-1) ?? ''));
        const [{ n } = {}] = await ours.sandbox.query('select count(*) as n from expedia.trimmed_fares');
        strictEqual(Number(n), peer.rows);
        const [{ value } = {}] = await ours.sandbox.query(
          "select value from expedia.fare_forest_metrics where split = 'test' and metric = 'r2'",
        );
        // The two split the rows differently.
        const scores = `R² ${Number(value).toFixed(3)} here and ${peer.r2.toFixed(3)} there`;
        ok(Math.abs(Number(value) - peer.r2) < 0.05, scores);
        return `both kept ${peer.rows} rows; ${scores}`;
      },
    };
  },
};

/** The peer starts as a Livy batch of Farehouse does: with the same JVM flags, class archive, settings and threads. */
async function peerScript(bench: Workbench, file: string): Promise<Command> {
  const lab = readLab(labHome());
  const python = pythonOf(lab.software);
  const env = labEnvironment(lab, await findJava());
  const { profile } = await bench.keep(new Sandbox()).warehouse();
  const fitsAtOnce = await measure({
    args: [python, '-B', '-c', 'from learners import FITS_AT_ONCE; print(FITS_AT_ONCE)'],
    cwd: packageFile('src/nodes/ml/driver'),
  });
  const options = [
    `--parallelism=${fitsAtOnce.stdout.trim()}`,
    `--conf=${JSON.stringify(batchConf(profile, {}, OFFERS))}`,
  ];
  return {
    args: [python, packageFile('bench/peers/crossvalidator.py'), file, ...options],
    cwd: bench.dir,
    env,
  };
}
