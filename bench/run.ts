import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { messageOf } from '../src/errors.js';
import { compare, type Result } from './compare.js';
import type { Job } from './job.js';
import { exportRows, selectOne } from './jobs/beeline-jobs.js';
import { land, landAndType } from './jobs/curl-jobs.js';
import { build, unchanged } from './jobs/dbt-jobs.js';
import { increment, manyFiles, tenfold } from './jobs/growth-jobs.js';
import { landJsonLines } from './jobs/json-job.js';
import { manyModels } from './jobs/many-models.js';
import { training } from './jobs/ml-job.js';
import { overlappingFiles } from './jobs/overlapping-files.js';
import { addDay, backfill, readDay } from './jobs/partition-jobs.js';
import { landParquet } from './jobs/parquet-job.js';
import { start } from './jobs/start-job.js';
import { isMet, resultsTable } from './results-table.js';
import { Workbench } from './workbench.js';

/** The jobs of one group share a workbench, and so what the first of them set up. */
const GROUPS: Job[][] = [
  [build],
  [unchanged],
  [selectOne],
  [exportRows],
  [land],
  [manyFiles],
  [landAndType],
  [landParquet(1e9)],
  [landJsonLines(1e9)],
  [training],
  [increment],
  [tenfold],
  [overlappingFiles(1000, 10_000)],
  manyModels(200, 2000),
  [backfill(60, 600_000)],
  [readDay(365)],
  [addDay('day', 30, 3650)],
  [addDay('hour', 30, 8760)],
  [start],
];
const JOBS = GROUPS.flat();

const { values, positionals: names } = parseArgs({
  options: { rounds: { type: 'string' } },
  allowPositionals: true,
});
if (
  names.some((name) => !JOBS.some((job) => job.name === name)) ||
  !/^[1-9]\d*$/.test(values.rounds ?? '1')
) {
  console.error(`Usage: npm run bench -- [--rounds N] [${JOBS.map(({ name }) => name).join(' | ')}]...`);
  process.exit(2);
}

const results: Result[] = [];
for (const group of GROUPS) {
  const chosen = group.filter(({ name }) => names.length === 0 || names.includes(name));
  try {
    if (chosen.length > 0) await runGroup(chosen);
  } catch (error) {
    console.error(`${chosen.map(({ name }) => name).join(' or ')} failed: ${messageOf(error)}`);
    process.exitCode = 1;
  }
}
console.log(
  `${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}\n`,
);
console.log(resultsTable(results));

async function runGroup(jobs: readonly Job[]): Promise<void> {
  const bench = await Workbench.open();
  try {
    for (const job of jobs) {
      const result = await compare(bench, job, Number(values.rounds ?? job.rounds), console.error);
      console.error(`${job.name}: ${result.checked}`);
      results.push(result);
      if (!isMet(result)) process.exitCode = 1;
    }
  } finally {
    await bench.close();
  }
}
