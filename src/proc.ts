import { readFileSync, readlinkSync } from 'node:fs';

/** A file under Linux's /proc. Undefined on other systems, and once its process has ended. */
export function readProc(path: string): string | undefined {
  return unlessAbsent(() => readFileSync(`/proc/${path}`, 'utf8'));
}

export function readProcLink(path: string): string | undefined {
  return unlessAbsent(() => readlinkSync(`/proc/${path}`));
}

/**
 * When a process began, in clock ticks, which tells it from a later one with the same id.
 * Undefined once it has ended, even if it is not yet reaped.
 */
export function startTicks(pid: number): string | undefined {
  const stat = readProc(`${pid}/stat`);
  if (stat === undefined) return undefined;
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const threads = Number(fields[17]);
  // A killed JVM shows as a zombie while its other threads still hold its ports.
  return fields[0] === 'Z' && threads <= 1 ? undefined : fields[19];
}

function unlessAbsent(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
