import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { FarehouseError, messageOf } from '../../../errors.js';
import type { Progress } from '../config/home.js';
import { startTime } from './processes.js';

/**
 * Runs `work` while no other process of this machine does so for `dir`. Each contender leaves a claim and goes ahead
 * only if it then sees no other live one, so a dead holder needs no timeout and no takeover.
 */
export async function exclusively<T>(dir: string, progress: Progress, work: () => Promise<T>): Promise<T> {
  const claims = join(dir, '.claims');
  const mine = `${process.pid}-${startTime(process.pid)}-${randomBytes(4).toString('hex')}`;
  try {
    for (let attempt = 1; ; attempt++) {
      const rival = claim(claims, mine);
      if (rival === undefined) return await work();
      rmSync(join(claims, mine));
      if (attempt === 5) progress.onProgress?.(`Waiting for process ${rival}, which is working on the lab`);
      await sleep(50 + Math.random() * 200, undefined, { signal: progress.signal });
    }
  } finally {
    try {
      rmSync(join(claims, mine), { force: true });
    } catch {
      // The folder was unusable from the start, and that error is the one to report.
    }
  }
}

/** Returns the pid of a live rival, if there is one. */
function claim(claims: string, mine: string): number | undefined {
  try {
    mkdirSync(claims, { recursive: true });
    writeFileSync(join(claims, mine), '');
  } catch (cause) {
    throw new FarehouseError(
      `The lab cannot write its files (${messageOf(cause)}). Set FAREHOUSE_HOME to a folder that you can write to.`,
      { cause },
    );
  }
  for (const other of readdirSync(claims).filter((name) => name !== mine)) {
    const [pid, started] = other.split('-');
    if (started !== undefined && startTime(Number(pid)) === started) return Number(pid);
    rmSync(join(claims, other), { force: true });
  }
  return undefined;
}
