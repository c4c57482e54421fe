import { readFileSync } from 'node:fs';

/** Whether a live JVM has mapped the lab's archive. One that cannot use it lets it go, and says nothing. Linux only. */
export function usesArchive(pid: number): boolean {
  try {
    return /\/classes-\w+\.jsa$/m.test(readFileSync(`/proc/${pid}/maps`, 'utf8'));
  } catch {
    return false;
  }
}
