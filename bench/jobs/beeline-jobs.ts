import { ok, strictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { aprilZips } from '../inputs.js';
import type { Contest, Job } from '../job.js';
import { measure } from '../measure.js';
import { farehouse, farehouseBeeline, type Workbench } from '../workbench.js';

/** The source's columns that these files do not have. */
const ABSENT = ['fare_basis_code', 'elapsed_days', 'base_fare', 'seats_remaining'];

export const selectOne: Job = {
  name: 'select-1',
  title: '`select 1` from a cold process',
  peer: 'beeline',
  rounds: 9,
  warmUps: 2,
  target: { faster: 7 },
  prepare: (bench) => Promise.resolve(contest(bench, 5, '-e', 'select 1;')),
};

export const exportRows: Job = {
  name: 'export',
  title: 'export 430,516 rows of 23 columns as csv2',
  peer: 'beeline',
  rounds: 3,
  warmUps: 1,
  target: { faster: 2.5, peakMb: 250 },
  async prepare(bench) {
    const sandbox = await bench.flights();
    await measure(
      farehouse(sandbox, 'load', 'expedia.itineraries', ...aprilZips()),
      farehouse(sandbox, 'run', 'expedia.itineraries'),
    );
    const [row = {}] = await sandbox.query('select * from expedia.itineraries limit 1');
    const columns = Object.keys(row).filter((name) => !ABSENT.includes(name));
    strictEqual(columns.length, 23);
    const sql = `select ${columns.join(', ')} from ${sandbox.namespace}_expedia.itineraries;`;
    return contest(bench, 430_517, '--outputformat=csv2', '--incremental=true', '-e', sql);
  },
};

/** Each statement needs its semicolon, or beeline prints a prompt to stdout. */
function contest({ lab, dir }: Workbench, lines: number, ...args: string[]): Contest {
  const theirs = join(dir, 'beeline.out');
  const ours = join(dir, 'farehouse.out');
  const beeline = [join(lab.sparkHome, 'bin/beeline'), '-u', lab.jdbc, ...args];
  return {
    peer: () => measure({ args: beeline, env: { SPARK_HOME: lab.sparkHome }, output: theirs }),
    ours: () => measure({ ...farehouseBeeline(lab, ...args), output: ours }),
    check() {
      const printed = readFileSync(ours);
      ok(printed.equals(readFileSync(theirs)), 'The outputs differ.');
      strictEqual(printed.toString().split('\n').length - 1, lines);
      return Promise.resolve(`both printed the same ${printed.length} bytes`);
    },
  };
}
