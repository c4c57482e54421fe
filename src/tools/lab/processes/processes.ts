import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { readProc, startTicks } from '../../../proc.js';
import { marker, type LabHome } from '../config/home.js';

export interface LabProcess {
  pid: number;
  /** A service, or `job` for a Spark driver or executor that one of them started, and for the archiving of classes. */
  name: string;
}

const HAS_PROC = readProc('self/cmdline') !== undefined;

/** The lab's live processes: among `pids`, or else on the whole machine. */
export function labProcesses(lab: LabHome, pids?: readonly number[]): LabProcess[] {
  const pattern = new RegExp(
    `^(?:[^\\0]*/java[\\0 ](?:.*?[\\0 ])?|krb5kdc )${marker(lab, '([\\w-]+)')}`,
    's',
  );
  return commandLines(pids).flatMap(([pid, line]) => {
    const name = pattern.exec(line)?.[1];
    return name === undefined ? [] : [{ pid, name }];
  });
}

/** Tells a process from a later one with the same pid. Undefined once it has ended. */
export function startTime(pid: number): string | undefined {
  if (HAS_PROC) return startTicks(pid);
  return ps('-o', 'lstart=', '-p', String(pid)).replace(/\W/g, '') || undefined;
}

function commandLines(pids: readonly number[] | undefined): [number, string][] {
  if (HAS_PROC) {
    const all = pids ?? readdirSync('/proc').map(Number).filter(Number.isInteger);
    return all.map((pid) => [pid, readProc(`${pid}/cmdline`) ?? '']);
  }
  const table = ps('-ww', '-o', 'pid=', '-o', 'command=', ...(pids ? ['-p', pids.join(',')] : ['-ax']));
  return [...table.matchAll(/^\s*(\d+) (.*)$/gm)].map(([, pid, line = '']) => [Number(pid), line]);
}

function ps(...args: string[]): string {
  // Loaded here because every command checks the lab, and Linux never needs it.
  const { spawnSync } = createRequire(import.meta.url)(
    'node:child_process',
  ) as typeof import('node:child_process');
  return spawnSync('ps', args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
    env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' },
  }).stdout;
}
