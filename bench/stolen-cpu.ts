import { readProc } from '../src/proc.js';

/**
 * The share of the CPU time wanted between two readings of /proc/stat that the host of a virtual machine gave to others.
 * Undefined if the readings do not say.
 */
export function stolenShare(before: string, after: string): number | undefined {
  const first = ticks(before);
  const last = ticks(after);
  const wanted = last.wanted - first.wanted;
  return wanted > 0 ? (last.stolen - first.stolen) / wanted : undefined;
}

/** Empty where there is no /proc. */
export function readCpuTimes(): string {
  return readProc('stat') ?? '';
}

function ticks(stat: string): { wanted: number; stolen: number } {
  const fields = /^cpu +(.+)$/m.exec(stat)?.[1]?.split(' ').map(Number) ?? [];
  const [user = NaN, nice = NaN, system = NaN, , , irq = NaN, softirq = NaN, stolen = NaN] = fields;
  return { wanted: user + nice + system + irq + softirq + stolen, stolen };
}
