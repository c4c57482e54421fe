import { createHash } from 'node:crypto';
import { LockedError } from '../../../warehouse/lock.js';
import type { Store } from '../../../warehouse/warehouse.js';
import type { PrepareContext } from '../../node.js';
import { partsNeededBy } from '../build/source-details.js';
import { findInputs } from '../read/find-inputs.js';
import type { Input } from '../read/input.js';
import { describePassedOver } from '../read/not-data.js';
import type { Source } from '../spec/source-spec.js';
import type { FileList } from './file-list.js';
import { followPaths, followsPaths } from './follow-paths.js';
import { withLanding, type Landing } from './landing.js';
import { emptyManifest, FORMAT, partNames, partsDir, readManifest, type Manifest } from './manifest.js';
import { fileNames, loosePacks } from './part-files.js';
import { repack } from './repack.js';

type Log = (line: string) => void;
/** The parts that kept versions need. Undefined when that is not known, and all must stay. */
type Needed = ReadonlySet<string> | undefined;

/** Short, so that a long load does not hold up the run. */
const WAIT_MS = 5000;

/**
 * Lands what arrived in the watched places, and deletes the text that nothing needs, under the run's lock. With
 * nothing to do, it returns the manifest that it read.
 */
export async function prepareSource(source: Source, context: PrepareContext): Promise<Manifest | undefined> {
  const { warehouse, signal, log, versions, watch } = context;
  const needed = partsNeededBy(versions);
  const inputs = watch ? await findWatched(source, warehouse.project.dir, log) : [];
  const tidy = inputs.length === 0 ? await manifestIfTidy(warehouse, source, needed, signal) : undefined;
  if (tidy) return tidy;
  await context.lock.check();
  try {
    const options = { command: `run (${source.name})`, waitMs: inputs.length > 0 ? WAIT_MS : 0, signal };
    await withLanding(warehouse, source.name, options, async (landing) => {
      await followPaths(landing, source);
      if (watch) await landWatched(landing, source, inputs, log);
      await deleteUnneeded(landing, source.name, needed);
    });
  } catch (error) {
    if (!(error instanceof LockedError)) throw error;
    log(`A load of ${source.name} is under way. What it lands is left for the next run.`);
  }
  return undefined;
}

async function findWatched(source: Source, dir: string, log: Log): Promise<Input[]> {
  const passedOver: string[] = [];
  const inputs = await findInputs(source.watch, {
    source,
    projectDir: dir,
    base: dir,
    watch: { settleMs: source.settle, log },
    onPassOver: (entry) => passedOver.push(describePassedOver(entry)),
  });
  if (passedOver.length > 0) log(`Passed over ${passedOver.join(', ')}.`);
  return inputs;
}

async function manifestIfTidy(
  store: Store,
  source: Source,
  needed: Needed,
  signal: AbortSignal,
): Promise<Manifest | undefined> {
  const [found, manifest] = await Promise.all([
    store.hdfs.list(partsDir(store, source.name), { signal }),
    readManifest(store, source.name, signal),
  ]);
  if (!manifest) return emptyManifest();
  const { format, files, parts, retired, passed } = manifest;
  const used = partNames(files);
  const isTidy =
    format === FORMAT &&
    retired.length === 0 &&
    parts.every(({ id }) => used.has(id) || (needed?.has(id) ?? true)) &&
    fileNames(parts).size === found.length &&
    loosePacks(manifest).length === 0 &&
    followsPaths(manifest, source) &&
    passed.every(({ refusal }) => !refusal);
  return isTidy ? manifest : undefined;
}

async function landWatched(
  landing: Landing,
  source: Source,
  inputs: readonly Input[],
  log: Log,
): Promise<void> {
  const { landInputs } = await import('./land-inputs.js');
  endRefusals(landing.list, source, inputs);
  const { files, passedOver } = await landInputs(landing, inputs, { source, isWatch: true });
  if (passedOver.length > 0) log(`Passed over ${passedOver.map(describePassedOver).join(', ')}.`);
  for (const { file, status, message } of files) {
    if (status !== 'unchanged') log(`${file}: ${status}. ${message ?? ''}`.trim());
  }
}

/** A refusal stands for as long as the file does, and the source stays the same. */
function endRefusals(list: FileList, source: Source, inputs: readonly Input[]): void {
  const judge = createHash('sha256').update(JSON.stringify(source)).digest('hex').slice(0, 16);
  const present = new Set(inputs.map(({ name }) => name));
  for (const { name, refusal, unloaded, rolledBack } of list.passed.values()) {
    if (refusal === undefined || (present.has(name) && list.judge === judge)) continue;
    if (unloaded ?? rolledBack) list.passed.set(name, { name, unloaded, rolledBack });
    else list.passed.delete(name);
  }
  list.judge = judge;
}

async function deleteUnneeded(landing: Landing, source: string, needed: Needed): Promise<void> {
  const { list, parts } = landing;
  if (needed) list.retireUnused(needed);
  await repack(landing, source);
  // The manifest must stop listing a part before that part is deleted.
  await landing.save();
  const used = fileNames(list.toManifest().parts);
  await parts.remove([...list.retired].filter((name) => !used.has(name)));
  list.retired.clear();
}
