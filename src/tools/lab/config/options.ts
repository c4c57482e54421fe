import { UsageError } from '../../../errors.js';
import type { LabSettings } from './lab.js';
import { LOOPBACK, parsePortBase, portBaseFromEnvironment } from './ports.js';

export interface UpFlags {
  portBase?: string;
  workers?: string;
  memory?: string;
  bind?: string;
  secure?: boolean;
  yarn?: boolean;
  spark?: string;
}

/** The settings that the flags of `lab up` ask for. Those not given are undefined, and stay as they were. */
export function settingsFromFlags(flags: UpFlags): Partial<LabSettings> {
  const { portBase, workers, memory, bind, secure, yarn, spark } = flags;
  if (workers !== undefined && !(/^\d+$/.test(workers) && Number(workers) <= 16)) {
    throw new UsageError(`--workers must be a number from 0 to 16, but is \`${workers}\`.`);
  }
  if (bind !== undefined && bind !== LOOPBACK && bind !== '0.0.0.0') {
    throw new UsageError(`--bind must be ${LOOPBACK} or 0.0.0.0, but is \`${bind}\`.`);
  }
  return {
    portBase: portBase === undefined ? portBaseFromEnvironment() : parsePortBase(portBase, '--port-base'),
    workers: workers === undefined ? undefined : Number(workers),
    memoryMb: memory === undefined ? undefined : parseMemory(memory),
    bind,
    secure,
    yarn,
    sparkVersion: spark === undefined ? undefined : parseSparkVersion(spark),
  };
}

function parseSparkVersion(text: string): 3 | 4 {
  if (text === '3' || text === '3.5') return 3;
  if (text === '4') return 4;
  throw new UsageError(`--spark must be 3 or 4, but is \`${text}\`.`);
}

function parseMemory(text: string): number {
  if (text === 'auto') return 0;
  const [, amount, unit = ''] = /^(\d{1,7}(?:\.\d+)?)([mg])b?$/i.exec(text) ?? [];
  const megabytes = Math.round(Number(amount) * (unit.toLowerCase() === 'g' ? 1024 : 1));
  if (megabytes >= 768) return megabytes;
  throw new UsageError(
    `--memory must be a size of at least 768m, such as 4g, or \`auto\`, but is \`${text}\`.`,
  );
}
