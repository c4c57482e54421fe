import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const RESIDENT_BYTES = 130e6;
const GROWTH_BYTES = 16e6;
const LOOK_EVERY_MS = 10;

/**
 * V8 lets over 100 MB of dead buffers and long strings pile up, and each small file leaves a few. So once the process
 * has grown large during `work`, it collects sooner. A process that stays small pays nothing.
 */
export async function collectingEarly<T>(work: () => Promise<T>): Promise<T> {
  let collect: (() => void) | undefined;
  let least = bytesInUse();
  const timer = setInterval(() => {
    const used = bytesInUse();
    least = Math.min(least, used);
    if (used - least < GROWTH_BYTES || process.memoryUsage.rss() < RESIDENT_BYTES) return;
    (collect ??= exposeCollector())();
    least = bytesInUse();
  }, LOOK_EVERY_MS).unref();
  try {
    return await work();
  } finally {
    clearInterval(timer);
  }
}

function bytesInUse(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

function exposeCollector(): () => void {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc') as () => void;
}
