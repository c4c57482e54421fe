import { statfsSync } from 'node:fs';
import { readProc } from '../src/proc.js';
import { labHome } from '../src/tools/lab/config/home.js';
import { labProcesses } from '../src/tools/lab/processes/processes.js';

export interface LabUsage {
  /** The most that the lab's processes had resident together. Zero where there is no /proc. */
  peakMb: number;
  /** The least free space on the lab's disk. */
  leastFreeBytes: number;
}

const SAMPLE_MS = 1000;

export function freeBytes(): number {
  const { bavail, bsize } = statfsSync(labHome().path());
  return bavail * bsize;
}

/** Samples the lab's memory and disk while the work runs. */
export async function watchLab<T>(work: () => Promise<T>): Promise<[T, LabUsage]> {
  const usage = { peakMb: 0, leastFreeBytes: Infinity };
  const sample = (): void => {
    const residentMb = labProcesses(labHome()).reduce((sum, { pid }) => sum + residentMbOf(pid), 0);
    usage.peakMb = Math.max(usage.peakMb, residentMb);
    usage.leastFreeBytes = Math.min(usage.leastFreeBytes, freeBytes());
  };
  const timer = setInterval(sample, SAMPLE_MS);
  const result = await work().finally(() => clearInterval(timer));
  sample();
  return [result, usage];
}

function residentMbOf(pid: number): number {
  const kilobytes = readProc(`${pid}/status`)?.match(/VmRSS:\s*(\d+)/)?.[1] ?? 0;
  return (Number(kilobytes) * 1024) / 1e6;
}
