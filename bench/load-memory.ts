// Lands a large CSV on the tests' lab, and fails if the client's memory passes the limit.
// Usage: npm run bench:load-memory [GIGABYTES]
import { strictEqual } from 'node:assert';
import { appendFile, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { counted } from '../src/wording.js';
import { readManifest } from '../src/nodes/source/landing/manifest.js';
import { Sandbox } from '../test/support/sandbox.js';
import { generated } from './inputs.js';
import { measure } from './measure.js';
import { farehouse, Workbench } from './workbench.js';

const SOURCE = 'db1b.bts_flight';
const LIMIT_MB = 200;
const BLOCK_ROWS = 20_000;

const bytes = Number(process.argv[2] ?? 5) * 1e9;
const bench = await Workbench.open();
try {
  // One block of synthetic rows, over and over: landing costs the same, and generating costs nothing.
  const seed = await readFile(await generated(bench.dir, 'db1b', BLOCK_ROWS));
  const block = seed.subarray(seed.indexOf('\n') + 1);
  const blocks = Math.ceil(bytes / block.length);
  const file = join(bench.dir, 'large.csv');
  for (let written = 0; written < blocks; written++) await appendFile(file, written === 0 ? seed : block);

  const sandbox = bench.keep(Sandbox.flights());
  const { seconds, peakMb } = await measure(farehouse(sandbox, 'load', SOURCE, file));
  const [part] = (await readManifest(await sandbox.warehouse(), SOURCE))?.parts ?? [];
  strictEqual(part?.lines, blocks * BLOCK_ROWS);
  if (peakMb === 0) throw new Error('This machine has no /proc to read the memory from.');

  const size = `${(part.bytes / 1e9).toFixed(1)} GB (${counted(part.lines, 'row')})`;
  console.log(
    `Landed ${size} in ${seconds.toFixed(0)} s. Peak resident memory: ${peakMb.toFixed(0)} MB; limit ${LIMIT_MB}.`,
  );
  if (peakMb >= LIMIT_MB) process.exitCode = 1;
} finally {
  await bench.close();
}
