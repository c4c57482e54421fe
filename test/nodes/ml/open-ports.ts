import { randomUUID } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { readProc } from '../../../src/proc.js';
import { listeningAddresses } from '../../tools/lab/listening.js';

/** Watches the Python workers of a batch that is given `spark` among its settings. */
export function watchWorkers() {
  const mark = randomUUID();
  const seen = { workers: new Set<number>(), beyondLoopback: new Set<string>() };

  function look(): void {
    for (const pid of readdirSync('/proc').map(Number).filter(Number.isInteger)) {
      if (!readProc(`${pid}/comm`)?.startsWith('python') || !readProc(`${pid}/environ`)?.includes(mark))
        continue;
      seen.workers.add(pid);
      for (const address of addressesUnlessEnded(pid))
        if (!address.startsWith('127.0.0.1:')) seen.beyondLoopback.add(address);
    }
  }

  return {
    spark: { 'spark.executorEnv.FAREHOUSE_TEST_MARK': mark },
    /** The workers that ran while `work` lasted, and where they listened other than on loopback. */
    async during(work: Promise<unknown>) {
      const ended = work.then(() => true);
      while (!(await Promise.race([ended, sleep(200)]))) look();
      return { workers: [...seen.workers], beyondLoopback: [...seen.beyondLoopback] };
    },
  };
}

function addressesUnlessEnded(pid: number): string[] {
  try {
    return listeningAddresses(pid);
  } catch {
    return [];
  }
}
