import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { LabHome, Progress } from './config/home.js';
import { exclusively } from './processes/exclusively.js';
import { READY_FILE, readyEndpoints } from './ready.js';
import { startLabExclusively } from './start-lab.js';
import { stopLab } from './stop-lab.js';

/**
 * Stays with a started lab and starts any service that dies. Ends, with the lab stopped, when `signal` aborts,
 * when someone runs `lab down`, or with an error when a service cannot be started again.
 */
export async function superviseLab(
  home: LabHome,
  progress: Progress & { signal: AbortSignal },
): Promise<void> {
  const { signal, onProgress } = progress;
  const revive = async (): Promise<boolean> => {
    if (!existsSync(home.path(READY_FILE))) return false;
    await startLabExclusively(home, progress);
    return true;
  };
  try {
    do await sleep(1000, undefined, { signal });
    while (readyEndpoints(home) || (await exclusively(home.home, progress, revive)));
  } catch (error) {
    onProgress?.('Stopping the lab');
    await stopLab(home);
    if (!signal.aborted) throw error;
  }
}
