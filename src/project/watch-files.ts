import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listFiles, SETTINGS_FILE } from './project-files.js';

const POLL_MS = 300;
const PROJECT_FILE = /\.(sql|hql|ya?ml)$/i;

/**
 * Yields no paths at once, and then those of the project's files that have changed since it last yielded.
 * It polls, since the file system's events get lost when an editor saves by renaming, and on network mounts.
 */
export async function* watchFiles(dir: string, signal: AbortSignal): AsyncGenerator<string[]> {
  let handled = stampFiles(dir);
  let last = handled;
  yield [];
  for (;;) {
    await sleep(POLL_MS, undefined, { signal });
    const now = stampFiles(dir);
    // A checkout or a slow save is left to finish.
    const isSettled = changedPaths(last, now).length === 0;
    const changed = changedPaths(handled, now);
    last = now;
    if (!isSettled || changed.length === 0) continue;
    handled = now;
    yield changed;
  }
}

function stampFiles(dir: string): Map<string, string> {
  try {
    const paths = [SETTINGS_FILE, ...listFiles(dir, 'hql'), ...listFiles(dir, 'migrations')];
    const stamps = paths
      .filter((path) => PROJECT_FILE.test(path))
      .map((path) => {
        const status = statSync(join(dir, path), { throwIfNoEntry: false });
        return [path, `${status?.mtimeMs} ${status?.size}`] as const;
      });
    return new Map(stamps);
  } catch {
    // It counts as a change, and the check that follows says what cannot be read.
    return new Map();
  }
}

function changedPaths(before: ReadonlyMap<string, string>, now: ReadonlyMap<string, string>): string[] {
  return [...new Set([...before.keys(), ...now.keys()])].filter((path) => before.get(path) !== now.get(path));
}
