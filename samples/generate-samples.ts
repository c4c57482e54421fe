import { createWriteStream } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Dataset, DatasetFile } from './dataset.js';
import { db1bMarket } from './db1b-market.js';
import { db1cMarket } from './db1c-market.js';
import { expediaItineraries } from './expedia-itineraries.js';
import { ontimeFlights } from './ontime-flights.js';
import { createRandom } from './random.js';

export { DB1B_PLANTED, db1bCeiling } from './db1b-tickets.js';
export { EXPEDIA_PLANTED } from './expedia-itineraries.js';
export { ONTIME_PLANTED } from './ontime-flights.js';

export const DATASETS = {
  db1b: db1bMarket,
  expedia: expediaItineraries,
  ontime: ontimeFlights,
  db1c: db1cMarket,
} satisfies Record<string, Dataset>;
const LINES_PER_WRITE = 256;

export type DatasetName = keyof typeof DATASETS;
export const DATASET_NAMES = Object.keys(DATASETS) as DatasetName[];

export interface SampleOptions {
  /** The same seed gives the same bytes. The planted effects do not depend on it. */
  seed?: number;
  /** For each dataset, exactly. By default, just enough for a convincing report. */
  rows?: number;
  datasets?: readonly DatasetName[];
  signal?: AbortSignal;
}

export interface Samples {
  /** The source node that takes the files. */
  source: string;
  files: string[];
  rows: number;
}

/** Writes synthetic flight files in the real layouts to `<dir>/<dataset>/`. Memory does not grow with their size. */
export async function generateSamples(dir: string, options: SampleOptions = {}): Promise<Samples[]> {
  const { seed = 1, datasets = DATASET_NAMES, signal } = options;
  const written: Samples[] = [];
  for (const name of new Set(datasets)) {
    const { source, header, files, defaultRows } = DATASETS[name];
    const rows = options.rows ?? defaultRows;
    const folder = resolve(dir, name);
    await mkdir(folder, { recursive: true });
    const paths: string[] = [];
    for (const file of files) {
      const share = rowsFor(file, files, rows);
      if (share <= 0) {
        // An earlier, larger run's file would be loaded along with the new ones.
        await rm(join(folder, file.name), { force: true });
        continue;
      }
      await writeWhole(
        folder,
        file.name,
        chunks(header, file.lines(createRandom(seed, file.name)), share),
        signal,
      );
      paths.push(join(folder, file.name));
    }
    written.push({ source, files: paths, rows });
  }
  return written;
}

/** Rows are dealt to the parts in turn, so the shares add up exactly. */
export function rowsFor(file: DatasetFile, files: readonly DatasetFile[], rows: number): number {
  const parts = files.flatMap((each) => Array<DatasetFile>(each.parts ?? 1).fill(each));
  const dealt = parts.map((owner, index) => (owner === file ? Math.ceil((rows - index) / parts.length) : 0));
  return dealt.reduce((sum, count) => sum + count);
}

/** The text of a file that has the next `rows` of these lines. */
export function* chunks(header: string, lines: Iterator<string, never>, rows: number): Generator<string> {
  yield `${header}\n`;
  for (let left = rows; left > 0; left -= LINES_PER_WRITE) {
    let chunk = '';
    for (let count = Math.min(left, LINES_PER_WRITE); count > 0; count--) chunk += `${lines.next().value}\n`;
    yield chunk;
  }
}

/** An interrupted run leaves no half file that a later `load` would take for a whole one. */
async function writeWhole(
  folder: string,
  name: string,
  text: Iterable<string>,
  signal?: AbortSignal,
): Promise<void> {
  const partial = join(folder, `.${name}.partial`);
  try {
    await pipeline(text, createWriteStream(partial, { highWaterMark: 1 << 20 }), { signal });
    await rename(partial, join(folder, name));
  } finally {
    await rm(partial, { force: true });
  }
}
