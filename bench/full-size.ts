// Loads, builds and trains each dataset at the size of its study, and prints what each stage took.
import { ok, strictEqual } from 'node:assert';
import { parseArgs } from 'node:util';
import { DATASETS, type DatasetName } from '../samples/generate-samples.js';
import { messageOf } from '../src/errors.js';
import type { RunResult } from '../src/run/result.js';
import { sizeLab, thisMachine } from '../src/tools/lab/config/sizing.js';
import { counted, formatCount } from '../src/wording.js';
import type { Sandbox } from '../test/support/sandbox.js';
import { generatedInPieces } from './inputs.js';
import { freeBytes, watchLab } from './lab-usage.js';
import { measure, type Measure } from './measure.js';
import { bytesUnder } from './stored-bytes.js';
import { farehouse, Workbench } from './workbench.js';

interface Study {
  dataset: DatasetName;
  rows: number;
  bestModel: string;
}

/** One study in a warehouse of its own. */
interface Trial extends Study {
  sandbox: Sandbox;
  /** For the generated files. */
  dir: string;
}

const STUDIES: Study[] = [
  { dataset: 'db1b', rows: 20e6, bestModel: 'db1b.fare_model' },
  { dataset: 'ontime', rows: 13e6, bestModel: 'ontime.cancel_model' },
  { dataset: 'expedia', rows: 82e6, bestModel: 'expedia.fare_model' },
];
const STAGES = { load, build, train };
const COLUMNS = ['Dataset', 'Rows', 'Stage', 'Time', 'Client memory', 'Lab memory', 'Disk', 'In HDFS'];
const CLIENT_LIMIT_MB = 200;
/** A full-size study loads this many rows at a time. */
const PIECE_ROWS = 1e6;
/** An allowance for a row's landed text, its tables, and what Spark spills. */
const DISK_BYTES_PER_ROW = 1000;
const QUICK = ['--var', 'tuning=quick'];

const { scale, studies } = readArguments();
const table = [COLUMNS, COLUMNS.map(() => '---')];
for (const study of studies) {
  await runStudy(study).catch((error: unknown) => fail(`${study.dataset} failed: ${messageOf(error)}`));
}
console.log(`${describeMachine()}\n\n${table.map((row) => `| ${row.join(' | ')} |`).join('\n')}`);

function readArguments(): { scale: number; studies: Study[] } {
  const { values, positionals } = parseArgs({
    options: { scale: { type: 'string', default: '1' } },
    allowPositionals: true,
  });
  const names: string[] = STUDIES.map(({ dataset }) => dataset);
  const scale = Number(values.scale);
  if (!(scale > 0 && scale <= 1) || !positionals.every((name) => names.includes(name))) {
    console.error(`Usage: npm run bench:full-size -- [--scale SHARE, up to 1] [${names.join(' | ')}]...`);
    process.exit(2);
  }
  const chosen = positionals.length > 0 ? positionals : names;
  return { scale, studies: STUDIES.filter(({ dataset }) => chosen.includes(dataset)) };
}

/** Its warehouse is dropped afterwards, so that the next study has the disk. */
async function runStudy(study: Study): Promise<void> {
  const bench = await Workbench.open();
  try {
    const trial = { ...study, rows: rowsThatFit(study), sandbox: await bench.flights(), dir: bench.dir };
    const { hdfs, namespace } = await trial.sandbox.warehouse();
    const freeAtStart = freeBytes();
    for (const [stage, work] of Object.entries(STAGES)) {
      const [client, lab] = await watchLab(() => work(trial));
      const sizes = [
        client.peakMb * 1e6,
        lab.peakMb * 1e6,
        Math.max(0, freeAtStart - lab.leastFreeBytes),
        await bytesUnder(hdfs, namespace.root),
      ].map((bytes) => `${formatCount(Math.round(bytes / 1e6))} MB`);
      const row = [study.dataset, formatCount(trial.rows), stage, `${client.seconds.toFixed(0)} s`, ...sizes];
      table.push(row);
      console.error(row.join('  '));
      if (client.peakMb >= CLIENT_LIMIT_MB) fail(`The client needed ${CLIENT_LIMIT_MB} MB or more.`);
    }
  } finally {
    await bench.close();
  }
}

function rowsThatFit({ dataset, rows }: Study): number {
  const wanted = Math.ceil(rows * scale);
  const fitting = Math.floor(freeBytes() / DISK_BYTES_PER_ROW) - PIECE_ROWS * scale;
  ok(fitting >= 1, 'The disk is full.');
  if (fitting < wanted)
    console.error(`The disk has room for only ${counted(Math.floor(fitting), 'row')} of ${dataset}.`);
  return Math.floor(Math.min(wanted, fitting));
}

/** Generating the files is not timed. */
async function load({ sandbox, dir, dataset, rows }: Trial): Promise<Measure> {
  const total = { seconds: 0, peakMb: 0, stdout: '' };
  for await (const file of generatedInPieces(dir, dataset, rows, Math.ceil(PIECE_ROWS * scale))) {
    const { seconds, peakMb } = await measure(farehouse(sandbox, 'load', DATASETS[dataset].source, file));
    total.seconds += seconds;
    total.peakMb = Math.max(total.peakMb, peakMb);
  }
  return total;
}

async function build({ sandbox, dataset, rows }: Trial): Promise<Measure> {
  const run = await measure(farehouse(sandbox, 'run', `+${dataset}.*`, ...QUICK, '--exclude', 'kind:ml+'));
  const { source } = DATASETS[dataset];
  strictEqual(resultOf(source, run)?.rows, rows, `${source} does not have every row.`);
  return run;
}

async function train({ sandbox, bestModel }: Trial): Promise<Measure> {
  const run = await measure(farehouse(sandbox, 'run', `+${bestModel}`, ...QUICK));
  strictEqual(resultOf(bestModel, run)?.status, 'built', `${bestModel} was not trained.`);
  return run;
}

function resultOf(node: string, { stdout }: Measure): RunResult['nodes'][number] | undefined {
  return (JSON.parse(stdout) as RunResult).nodes.find(({ name }) => name === node);
}

function describeMachine(): string {
  const { cores, memoryMb } = thisMachine();
  const { thriftMb, batchMb } = sizeLab({ workers: 0, memoryMb: 0 });
  return `Scale ${scale}, on ${counted(cores, 'core')} and ${formatCount(memoryMb)} MB. By default that gives the Thrift server ${formatCount(thriftMb)} MB, and a batch ${formatCount(batchMb)} MB.`;
}

function fail(message: string): void {
  console.error(message);
  process.exitCode = 1;
}
