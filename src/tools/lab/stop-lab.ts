import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { FarehouseError } from '../../errors.js';
import type { LabHome, Progress } from './config/home.js';
import { partDir, VERSIONS, type Part } from './config/software.js';
import { exclusively } from './processes/exclusively.js';
import { labProcesses, startTime, type LabProcess } from './processes/processes.js';
import { READY_FILE } from './ready.js';

const GRACE_MS = 20_000;
export const HDFS_SERVICES = ['namenode', 'datanode'];

export interface EndOptions {
  /** The services to end. By default all of them, and their jobs. */
  only?: readonly string[];
  /** End them as a crash would: at once, and leaving their children. */
  kill?: boolean;
}

/** Stops the lab and keeps its data. Returns how many processes it ended. */
export async function stopLab(home: LabHome, progress: Progress = {}): Promise<number> {
  if (!existsSync(home.home)) return endProcesses(home);
  return exclusively(home.home, progress, () => endProcesses(home));
}

/** Stops the lab and deletes its data, settings and logs. The downloaded software stays unless `software` is set. */
export async function destroyLab(
  home: LabHome,
  options: Progress & { software?: boolean } = {},
): Promise<void> {
  if (!existsSync(home.home)) return void (await endProcesses(home));
  await exclusively(home.home, options, async () => {
    await endProcesses(home, { only: ['livy', 'thrift'], kill: true });
    await endProcesses(home);
    // The settings prove that the folder is a lab's: FAREHOUSE_HOME may be one where the user keeps other things.
    if (existsSync(home.path('settings.json')) || existsSync(home.path('conf', 'livy', 'livy.conf'))) {
      rmSync(home.path(), { recursive: true, force: true });
    }
    for (const part of options.software ? (Object.keys(VERSIONS) as Part[]) : []) {
      rmSync(partDir(join(home.home, 'software'), part), { recursive: true, force: true });
    }
  });
}

/** Ends processes that carry the lab's marker, and no others. HDFS goes last, since the rest write to it. */
export async function endProcesses(home: LabHome, { only, kill = false }: EndOptions = {}): Promise<number> {
  if (!only) rmSync(home.path(READY_FILE), { force: true });
  const chosen = labProcesses(home).filter(({ name }) => only?.includes(name) ?? true);
  const isHdfs = ({ name }: LabProcess): boolean => HDFS_SERVICES.includes(name);
  await Promise.all(chosen.filter((each) => !isHdfs(each)).map((each) => end(each, kill)));
  await Promise.all(chosen.filter(isHdfs).map((each) => end(each, kill)));
  return chosen.length;
}

async function end({ pid, name }: LabProcess, kill: boolean): Promise<void> {
  const started = startTime(pid);
  const gone = async (withinMs: number): Promise<boolean> => {
    for (const deadline = performance.now() + withinMs; performance.now() < deadline; await sleep(25)) {
      if (started === undefined || startTime(pid) !== started) return true;
    }
    return false;
  };
  // A service leads a process group, which holds its batches and their Python workers too.
  const target = kill || name === 'job' ? pid : -pid;
  if (!kill) {
    send(target, 'SIGTERM');
    send(target, 'SIGCONT');
    await gone(GRACE_MS);
  }
  if (target < 0 || startTime(pid) === started) send(target, 'SIGKILL');
  if (!(await gone(GRACE_MS)))
    throw new FarehouseError(`The lab's ${name} (pid ${pid}) could not be stopped.`);
}

function send(target: number, signal: NodeJS.Signals): void {
  try {
    process.kill(target, signal);
  } catch (cause) {
    // macOS also answers EPERM for a group whose members have all just ended.
    if ((cause as NodeJS.ErrnoException).code === 'ESRCH' || startTime(Math.abs(target)) === undefined)
      return;
    throw new FarehouseError(
      `The lab's process ${Math.abs(target)} belongs to another user. Run this as that user.`,
      { cause },
    );
  }
}
