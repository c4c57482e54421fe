import { availableParallelism, totalmem } from 'node:os';
import type { LabSettings } from './lab.js';

export interface Machine {
  cores: number;
  memoryMb: number;
}

/** Heaps are ceilings, in MB: a JVM takes only what it uses. */
export interface Sizing {
  /** How many tasks Spark runs at once. */
  cores: number;
  thriftMb: number;
  batchMb: number;
  hdfsMb: number;
  executorCores: number;
  executorMb: number;
}

/** What this process may use: a container's limit counts. */
export function thisMachine(): Machine {
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return { cores: availableParallelism(), memoryMb: Math.floor(bytes / 2 ** 20) };
}

export function sizeLab(
  { workers, memoryMb }: Pick<LabSettings, 'workers' | 'memoryMb'>,
  machine: Machine = thisMachine(),
): Sizing {
  const share = (part: number, least: number, most: number): number =>
    Math.round(Math.min(most, Math.max(least, machine.memoryMb * part)));
  const thriftMb = memoryMb || share(1 / 4, 1024, 16384);
  const executorCores = Math.max(1, Math.floor(machine.cores / Math.max(1, workers)));
  return {
    cores: workers === 0 ? machine.cores : workers * executorCores,
    thriftMb,
    batchMb: share(1 / 6, 1024, 8192),
    hdfsMb: share(1 / 24, 384, 2048),
    executorCores,
    executorMb: Math.max(768, Math.round(thriftMb / Math.max(2, workers))),
  };
}
