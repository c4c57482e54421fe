import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { LabHome } from '../config/home.js';
import { lastLines } from './run-tool.js';

/** What a service logs, and what its JVM prints. */
export function logFiles(lab: LabHome, service: string): [log: string, output: string] {
  return [lab.path('logs', `${service}.log`), lab.path('logs', `${service}.out`)];
}

/** The last lines of each of a service's files that has any. */
export function tailLogs(lab: LabHome, service: string, lines: number): { file: string; text: string }[] {
  return logFiles(lab, service)
    .map((file) => ({ file, text: lastLines(readFrom(file, 0).toString(), lines) }))
    .filter(({ text }) => text !== '');
}

/** Reports what the files gain from now on, through rotations, until `signal` aborts. */
export async function followLogs(
  files: string[],
  onText: (file: string, text: string) => void,
  signal: AbortSignal,
): Promise<void> {
  const offsets = new Map(files.map((file) => [file, sizeOf(file)]));
  while (!signal.aborted) {
    for (const [file, offset] of offsets) {
      const from = sizeOf(file) < offset ? 0 : offset;
      const added = readFrom(file, from);
      const whole = added.subarray(0, added.lastIndexOf('\n') + 1);
      if (whole.length > 0) onText(file, whole.toString().trimEnd());
      offsets.set(file, from + whole.length);
    }
    await sleep(300);
  }
}

function sizeOf(file: string): number {
  return statSync(file, { throwIfNoEntry: false })?.size ?? 0;
}

function readFrom(file: string, offset: number): Buffer {
  if (!existsSync(file)) return Buffer.alloc(0);
  const buffer = Buffer.alloc(Math.max(0, sizeOf(file) - offset));
  const descriptor = openSync(file, 'r');
  try {
    return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, offset));
  } finally {
    closeSync(descriptor);
  }
}
