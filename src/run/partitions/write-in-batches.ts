import type { Period } from '../../periods.js';
import type { Window } from '../../project/partitioning.js';
import type { NewPartition } from '../../warehouse/partitions/draft.js';

export interface BatchWriter {
  /** Set when each period reads earlier ones, which must be there first. */
  ownWindow: Window | undefined;
  /** Gains the periods that fail, by their query or their audits. */
  failed: Map<Period, string>;
  /** Returns why the query failed, if it did. */
  write(batch: readonly NewPartition[]): Promise<string | undefined>;
}

const FIRST_BATCH = 4;
const LARGEST_BATCH = 64;
/** Batches grow until one takes this long: longer ones save nothing, and a kill would lose more. */
const BATCH_MS = 20_000;
/** After this many periods in a row whose query failed, the others are left untried. */
const MOST_FAILURES = 5;

/** Writes periods in order, many in one statement. Returns those that it did not try. */
export async function writeInBatches(
  planned: readonly NewPartition[],
  writer: BatchWriter,
): Promise<Period[]> {
  const { ownWindow, failed } = writer;
  const skipped: Period[] = [];
  const readsFailed = (period: Period): boolean =>
    ownWindow !== undefined &&
    [...failed.keys(), ...skipped].some(
      (other) => period + ownWindow.first <= other && other <= period + ownWindow.last,
    );
  let size = FIRST_BATCH;
  let failuresInARow = 0;

  for (let done = 0; done < planned.length;) {
    const batch = planned.slice(done, done + (ownWindow ? 1 : size));
    const periods = batch.map(({ period }) => period);
    if (failuresInARow >= MOST_FAILURES || periods.some(readsFailed)) {
      skipped.push(...periods);
      done += batch.length;
      continue;
    }
    const started = performance.now();
    const failure = await writer.write(batch);
    if (failure !== undefined && batch.length > 1) {
      // Halving finds the period that fails.
      size = Math.floor(batch.length / 2);
      continue;
    }
    if (failure !== undefined) for (const period of periods) failed.set(period, failure);
    failuresInARow = failure === undefined ? 0 : failuresInARow + 1;
    done += batch.length;
    size = failure === undefined ? nextSize(batch.length, performance.now() - started) : 1;
  }
  return skipped;
}

function nextSize(size: number, elapsedMs: number): number {
  return Math.max(1, Math.min(LARGEST_BATCH, size * 4, Math.floor((size * BATCH_MS) / elapsedMs)));
}
