import type { ProjectWarehouse } from '../../../project-warehouse.js';
import { landInputs, type FileResult, type LoadProgress } from './land-inputs.js';
import { withLanding } from './landing.js';
import { findInputs } from '../read/find-inputs.js';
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
}

const ORDERS = { 'day-first': 'day_first', 'month-first': 'month_first' } as const;
const MARKS = { point: '.', comma: ',' } as const;
export const WAIT_MS = 3_600_000;

/** Lands files, folders, globs and URLs in HDFS, for the next run to type. A refused file does not stop the others. */
export async function loadFiles(
  warehouse: ProjectWarehouse,
  name: string,
  paths: readonly string[],
  { signal, onProgress, onWait, dates, decimal, encoding, waitMs = WAIT_MS }: LoadOptions = {},
): Promise<LoadResult> {
  const { project } = warehouse;
  const source = sourceNamed(project, name);
  const declared = { dates: dates && ORDERS[dates], decimal: decimal && MARKS[decimal], encoding };
  const inputs = await findInputs(paths, { source, projectDir: project.dir, base: process.cwd() });
  const files = await withLanding(
    warehouse,
    source.name,
    { command: `load ${source.name}`, waitMs, signal, onWait },
    (landing) => landInputs(landing, inputs, { source, declared, onProgress }),
  );
  return { files };
}
