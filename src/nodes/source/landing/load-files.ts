import type { ProjectWarehouse } from '../../../project-warehouse.js';
import { followPaths } from './follow-paths.js';
import { landInputs, type FileResult } from './land-inputs.js';
import type { LoadProgress } from './progress.js';
import { WAIT_MS, withLanding } from './landing.js';
import { findInputs } from '../read/find-inputs.js';
import type { PassedOver } from '../read/not-data.js';
import { sourceNamed } from '../source-kind.js';

export type { FileResult, LoadProgress };

export interface LoadOptions {
  signal?: AbortSignal;
  onProgress?: (progress: LoadProgress) => void;
  /** Called when another load of the same source must be waited for. */
  onWait?: (message: string) => void;
  /** How these files write a date such as 01/02/2024, whatever they or the source suggest. */
  dates?: 'day-first' | 'month-first';
  /** Their decimal mark, likewise. */
  decimal?: 'point' | 'comma';
  /** The code page of whatever in them is not UTF-8. */
  encoding?: string;
  /** How long to wait for another load of the same source. An hour by default. */
  waitMs?: number;
}

export interface LoadResult {
  files: FileResult[];
  /** What the folders and patterns held that was not read, if anything. An archive's is in its file's message. */
  passedOver?: PassedOver[];
}

const ORDERS = { 'day-first': 'day_first', 'month-first': 'month_first' } as const;
const MARKS = { point: '.', comma: ',' } as const;

/** Lands files, folders, globs and URLs in HDFS, for the next run to convert. A refused file does not stop the others. */
export async function loadFiles(
  warehouse: ProjectWarehouse,
  name: string,
  paths: readonly string[],
  { signal, onProgress, onWait, dates, decimal, encoding, waitMs = WAIT_MS }: LoadOptions = {},
): Promise<LoadResult> {
  const { project } = warehouse;
  const source = sourceNamed(project, name);
  const declared = { dates: dates && ORDERS[dates], decimal: decimal && MARKS[decimal], encoding };
  const passed = new Map<string, PassedOver>();
  const inputs = await findInputs(paths, {
    source,
    projectDir: project.dir,
    base: process.cwd(),
    onPassOver: (entry) => passed.set(entry.file, entry),
  });
  for (const { label } of inputs) passed.delete(label);
  const locking = { command: `load ${source.name}`, waitMs, signal, onWait };
  const landed = await withLanding(warehouse, source.name, locking, async (landing) => {
    await followPaths(landing, source);
    return landInputs(landing, inputs, { source, declared, onProgress });
  });
  // A folder with nothing but paperwork must not look like a load that worked.
  const files = landed.files.length > 0 ? landed.files : landed.passedOver.splice(0).map(asRefused);
  const passedOver = [...passed.values(), ...landed.passedOver];
  return passedOver.length > 0 ? { files, passedOver } : { files };
}

function asRefused({ file, reason }: PassedOver): FileResult {
  return { file, status: 'refused', bytes: 0, message: `It is ${reason}` };
}
