// Lands a large CSV, many small zips and very compressible ones on the tests' lab, and fails if the client's memory
// passes the limit.
// Usage: npm run bench:load-memory [GIGABYTES]
import { strictEqual } from 'node:assert';
import { appendFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { counted } from '../src/wording.js';
import { readManifest } from '../src/nodes/source/landing/manifest.js';
import { repeatingDeflate64Zip, zipOf } from '../test/nodes/source/read/archives.js';
import { Sandbox } from '../test/support/sandbox.js';
import { generated } from './inputs.js';
import { measure } from './measure.js';
import { farehouse, Workbench } from './workbench.js';

const LIMIT_MB = 200;
const BLOCK_ROWS = 20_000;
const ZIPS = { count: 331, bytes: 640_000 };
const MATCHES = { count: 170_000, rows: 36 };

interface Input {
  title: string;
  source: string;
  path: string;
  rows: number;
}

const bench = await Workbench.open();
try {
  // One block of synthetic rows, over and over: landing costs the same, and generating costs nothing.
  const seed = await readFile(await generated(bench.dir, 'db1b', BLOCK_ROWS));
  await land(await largeFile(seed, Number(process.argv[2] ?? 5) * 1e9));
  await land(await smallZips(seed));
  await land(await compressibleZip());
} finally {
  await bench.close();
}

async function land({ title, source, path, rows }: Input): Promise<void> {
  const sandbox = bench.keep(Sandbox.flights());
  sandbox.write({ 'hql/bench/notes.source.yaml': 'columns: { id: int, note: string }' });
  const { seconds, peakMb } = await measure(farehouse(sandbox, 'load', source, path));
  const parts = (await readManifest(await sandbox.warehouse(), source))?.parts ?? [];
  const total = (key: 'lines' | 'bytes'): number => parts.reduce((sum, part) => sum + part[key], 0);
  strictEqual(total('lines'), rows);
  if (peakMb === 0) throw new Error('This machine has no /proc to read the memory from.');

  const size = `${(total('bytes') / 1e9).toFixed(1)} GB (${counted(rows, 'row')})`;
  console.log(
    `${title}: landed ${size} in ${seconds.toFixed(0)} s. Peak resident memory: ${peakMb.toFixed(0)} MB; limit ${LIMIT_MB}.`,
  );
  if (peakMb >= LIMIT_MB) process.exitCode = 1;
}

async function largeFile(seed: Buffer, bytes: number): Promise<Input> {
  const block = seed.subarray(seed.indexOf('\n') + 1);
  const blocks = Math.ceil(bytes / block.length);
  const path = join(bench.dir, 'large.csv');
  for (let written = 0; written < blocks; written++) await appendFile(path, written === 0 ? seed : block);
  return { title: 'One CSV', source: 'db1b.bts_flight', path, rows: blocks * BLOCK_ROWS };
}

/** Each begins a row later than the one before it, so that none is a copy. */
async function smallZips(seed: Buffer): Promise<Input> {
  const [header = '', ...lines] = String(seed).split(/(?<=\n)/);
  const each = Math.round((ZIPS.bytes / seed.length) * BLOCK_ROWS);
  const path = join(bench.dir, 'zips');
  await mkdir(path);
  for (let at = 0; at < ZIPS.count; at++)
    await writeFile(
      join(path, `${at}.zip`),
      zipOf({ 'rows.csv': header + lines.slice(at, at + each).join('') }),
    );
  return { title: `${ZIPS.count} zips`, source: 'db1b.bts_flight', path, rows: ZIPS.count * each };
}

/** It unpacks to a little less than the limit on expansion allows. */
async function compressibleZip(): Promise<Input> {
  const path = join(bench.dir, 'deflate64.zip');
  await writeFile(
    path,
    repeatingDeflate64Zip('id,note\n', `1,${'x'.repeat(45)}\n`, MATCHES.count, MATCHES.rows),
  );
  return { title: 'Deflate64', source: 'bench.notes', path, rows: 1 + MATCHES.count * MATCHES.rows };
}
