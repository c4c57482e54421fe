import { createHash } from 'node:crypto';
import type { ProjectWarehouse } from '../../../project-warehouse.js';
import { LockedError } from '../../../warehouse/lock.js';
import { withLanding, type Landing } from './landing.js';
import { partsDir, readManifest } from './manifest.js';
import { fileNames, loosePacks } from './part-files.js';
import { findInputs } from '../read/find-inputs.js';
import type { Input } from '../read/input.js';
import { repack } from './repack.js';
import type { Source } from '../spec/source-spec.js';

type Log = (line: string) => void;

/** Lands what arrived in the watched places, and deletes the parts that no file has. It needs the run's lock. */
export async function prepareSource(
  warehouse: ProjectWarehouse,
  source: Source,
  signal: AbortSignal,
  log: Log,
): Promise<void> {
  const { dir } = warehouse.project;
  const watch = { settleMs: source.settle, log };
  const inputs = await findInputs(source.watch, { source, projectDir: dir, base: dir, watch });
  if (inputs.length === 0 && (await isTidy(warehouse, source.name, signal))) return;
  try {
    // A short wait, so that a long load does not hold up the run.
    const options = { command: `run (${source.name})`, waitMs: inputs.length > 0 ? 5000 : 0, signal };
    await withLanding(warehouse, source.name, options, async (landing) => {
      await landWatched(landing, source, inputs, log);
      await repack(landing, source.name);
      // The manifest must stop listing a part before that part is deleted.
      await landing.save();
      const { parts, retired } = landing.manifest;
      const used = fileNames(parts);
      await landing.parts.remove(retired.splice(0).filter((name) => !used.has(name)));
    });
  } catch (error) {
    if (!(error instanceof LockedError)) throw error;
    log(`A load of ${source.name} is under way. What it lands is left for the next run.`);
  }
}

async function isTidy(warehouse: ProjectWarehouse, source: string, signal: AbortSignal): Promise<boolean> {
  const [found, manifest] = await Promise.all([
    warehouse.hdfs.list(partsDir(warehouse, source), { signal }),
    readManifest(warehouse, source, signal),
  ]);
  if (!manifest) return true;
  const { retired, parts, passed } = manifest;
  const hasWaste =
    retired.length > 0 || fileNames(parts).size !== found.length || loosePacks(manifest).length > 0;
  return !hasWaste && passed.every(({ refusal }) => !refusal);
}

async function landWatched(
  landing: Landing,
  source: Source,
  inputs: readonly Input[],
  log: Log,
): Promise<void> {
  const { landInputs } = await import('./land-inputs.js');
  const { manifest } = landing;
  // A refusal stands for as long as the file does, and the source stays the same.
  const judge = createHash('sha256').update(JSON.stringify(source)).digest('hex').slice(0, 16);
  const names = new Set(inputs.map(({ name }) => name));
  manifest.passed = manifest.passed.filter(
    ({ name, refusal }) => !refusal || (names.has(name) && manifest.judge === judge),
  );
  manifest.judge = judge;
  for (const { file, status, message } of await landInputs(landing, inputs, { source, isWatch: true })) {
    if (status !== 'unchanged') log(`${file}: ${status}. ${message ?? ''}`.trim());
  }
}
