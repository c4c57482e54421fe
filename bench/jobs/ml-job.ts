import { ok, strictEqual } from 'node:assert';
import { join } from 'node:path';
import * as z from 'zod';
import { packageFile } from '../../src/package-file.js';
import { FromScratch } from '../from-scratch.js';
import { realFile } from '../inputs.js';
import type { Job } from '../job.js';
import { measure } from '../measure.js';

const AVERAGES = ['month', 'weekday', 'airline', 'cabin', 'refundable', 'stops'].map(
  (key) => `expedia.fare_by_${key}`,
);
const peerSchema = z.object({ rows: z.number(), r2: z.number() });

export const training: Job = {
  name: 'training',
  title: 'clean 8,214 offers, average them, cross-validate `expedia.fare_forest`, and cluster',
  peer: 'a PySpark script with CrossValidator',
  rounds: 3,
  warmUps: 0,
  target: { faster: 1.5 },
  prepare(bench) {
    const file = realFile('expedia', 'kaggle27-spread-8214-bom-resaved.csv');
    const ours = new FromScratch(
      bench,
      'expedia.itineraries',
      [file],
      '+expedia.fare_forest',
      '+expedia.fare_clusters',
      ...AVERAGES,
    );
    // The lab's Spark is a package in a virtual environment, which also has the Python for it.
    const python = join(bench.lab.sparkHome, '../../../../bin/python');
    const env = { SPARK_HOME: bench.lab.sparkHome, PYSPARK_PYTHON: python, SPARK_LOCAL_IP: '127.0.0.1' };
    let printed = '';
    return Promise.resolve({
      async peer() {
        const result = await measure({
          args: [python, packageFile('bench/peers/crossvalidator.py'), file],
          cwd: bench.dir,
          env,
        });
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
    });
  },
};
