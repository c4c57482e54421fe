import { parseArgs } from 'node:util';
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

/** The settings that the flags of `lab up` ask for, or else the environment. The rest are undefined, and stay as they were. */
export function settingsFromFlags(flags: UpFlags): Partial<LabSettings> {
  const preset = flagsFromEnvironment();
  const { portBase, workers, memory, bind } = flags;
  const { secure = preset.secure, yarn = preset.yarn, spark = preset.spark } = flags;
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

/** For Vagrant, Docker and systemd, which start the lab with a command that is written once. */
function flagsFromEnvironment(): Pick<UpFlags, 'secure' | 'yarn' | 'spark'> {
  const text = process.env.FAREHOUSE_LAB_FLAGS ?? '';
  const toggle = { type: 'boolean' } as const;
  try {
    const { values } = parseArgs({
      args: text.match(/\S+/g) ?? [],
      options: {
        secure: toggle,
        'no-secure': toggle,
        yarn: toggle,
        'no-yarn': toggle,
        spark: { type: 'string' },
      },
    });
    return {
      secure: values['no-secure'] ? false : values.secure,
      yarn: values['no-yarn'] ? false : values.yarn,
      spark: values.spark,
    };
  } catch (cause) {
    throw new UsageError(
      `FAREHOUSE_LAB_FLAGS may hold --secure, --yarn and --spark VERSION, but is \`${text}\`.`,
      { cause },
    );
  }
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
