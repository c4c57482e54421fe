import { createWriteStream, existsSync, readdirSync, statSync } from 'node:fs';
import { mkdir, open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { chunks, DATASETS, generateSamples, rowsFor, type DatasetName } from '../samples/generate-samples.js';
import { createRandom } from '../samples/random.js';
import { sampleFile } from '../test/support/sample-data.js';

export function realFile(...parts: string[]): string {
  const path = sampleFile(...parts);
  if (!existsSync(path)) throw new Error(`This job needs the real sample ${path}. Set FAREHOUSE_TEST_DATA.`);
  return path;
}

/** 430,516 real offers in 331 zips. */
export function aprilZips(): string[] {
  const folder = realFile('expedia', 'atl-april');
  return readdirSync(folder).map((name) => join(folder, name));
}

/** Synthetic rows as one CSV. */
export async function generated(dir: string, dataset: DatasetName, rows: number, seed = 1): Promise<string> {
  const path = join(dir, `synthetic-${dataset}-${rows}-${seed}.csv`);
  const parts = `${path}.parts`;
  await mkdir(parts);
  const [samples] = await generateSamples(parts, { datasets: [dataset], rows, seed });
  for (const [index, file] of (samples?.files ?? []).entries()) {
    const handle = await open(file);
    const start = index === 0 ? 0 : (await handle.read({ position: 0 })).buffer.indexOf('\n') + 1;
    await pipeline(
      handle.createReadStream({ start, highWaterMark: 1 << 22 }),
      createWriteStream(path, { flags: 'a' }),
    );
  }
  await rm(parts, { recursive: true });
  return path;
}

/** Synthetic rows as a series of CSVs, of which only one is on the disk at a time. */
export async function* generatedInPieces(
  dir: string,
  dataset: DatasetName,
  rows: number,
  pieceRows: number,
): AsyncGenerator<string> {
  const { header, files } = DATASETS[dataset];
  for (const file of files) {
    const lines = file.lines(createRandom(1, file.name));
    const share = rowsFor(file, files, rows);
    for (let done = 0; done < share; done += pieceRows) {
      const path = join(dir, `${done}_${file.name}`);
      await pipeline(chunks(header, lines, Math.min(pieceRows, share - done)), createWriteStream(path));
      yield path;
      await rm(path);
    }
  }
}

/** A CSV of synthetic offers of about this size. */
export async function generatedBytes(dir: string, bytes: number): Promise<string> {
  const trial = 20_000;
  const { size } = statSync(await generated(dir, 'expedia', trial));
  return generated(dir, 'expedia', Math.round((bytes / size) * trial));
}
