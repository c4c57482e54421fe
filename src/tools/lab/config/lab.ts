import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import * as z from 'zod';
import { FarehouseError, messageOf } from '../../../errors.js';
import { replaceFile } from '../../../replace-file.js';
import type { LabHome } from './home.js';
import { LOOPBACK, portsFrom, type Ports } from './ports.js';
import type { SparkPart } from './software.js';

const FORMAT = 1;
const overrides = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).default({});

const settingsSchema = z.strictObject({
  format: z.literal(FORMAT).default(FORMAT),
  /** 0 for the customary ports. */
  portBase: z.int().min(0).max(65516).default(0),
  /** Where WebHDFS, Thrift, Livy and the KDC listen. The other ports always stay on loopback. */
  bind: z.enum([LOOPBACK, '0.0.0.0']).default(LOOPBACK),
  /** Spark standalone workers; 0 runs Spark in one process. */
  workers: z.int().min(0).max(16).default(0),
  /** The Thrift server's heap; 0 follows the machine. */
  memoryMb: z.int().min(0).default(0),
  // These three are absent unless they are asked for, so that only such a lab is refused by a Farehouse that lacks them.
  secure: z.boolean().optional(),
  yarn: z.boolean().optional(),
  sparkVersion: z.literal([3, 4]).optional(),
  /** Another lab's `software` folder, to use in place of a download. */
  software: z.string().optional(),
  hadoop: overrides,
  spark: overrides,
  livy: overrides,
});

/** What a lab remembers, in `lab/settings.json`. */
export type LabSettings = z.infer<typeof settingsSchema>;
export type Properties = LabSettings['spark'];

export interface Lab extends LabHome {
  settings: LabSettings;
  ports: Ports;
  /** Where Spark, Hadoop and Livy are installed. */
  software: string;
  /** Which Spark it runs. */
  spark: SparkPart;
}

/** The lab as it remembers itself, with `changes` applied but not saved. */
export function readLab(home: LabHome, changes: Partial<LabSettings> = {}): Lab {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const settings = settingsSchema.parse({ ...readSettings(home), ...Object.fromEntries(given) });
  if (!settings.secure) delete settings.secure;
  if (!settings.yarn) delete settings.yarn;
  if (settings.sparkVersion !== 4) delete settings.sparkVersion;
  const spark = settings.sparkVersion === 4 ? 'spark4' : 'spark';
  const software = resolve(
    process.env.FAREHOUSE_SOFTWARE || (settings.software ?? join(home.home, 'software')),
  );
  return { ...home, settings, ports: portsFrom(settings.portBase), software, spark };
}

export function saveSettings(lab: Lab): void {
  replaceFile(lab.path('settings.json'), `${JSON.stringify(lab.settings, null, 2)}\n`);
}

function readSettings(home: LabHome): Partial<LabSettings> {
  const path = home.path('settings.json');
  if (!existsSync(path)) return {};
  const damaged = (why: string): Error =>
    new FarehouseError(
      `${path} is not valid:\n${why}\nCorrect it, or delete it to get the default settings. The lab's data is not affected.`,
    );
  let json: unknown;
  try {
    json = JSON.parse(readFileSync(path, 'utf8'));
  } catch (error) {
    throw damaged(messageOf(error));
  }
  const format: unknown = Reflect.get(Object(json), 'format');
  if (typeof format === 'number' && format > FORMAT) {
    throw new FarehouseError(
      `The lab in ${home.home} has format ${format}, and this Farehouse reads up to format ${FORMAT}. Upgrade Farehouse.`,
    );
  }
  const result = settingsSchema.safeParse(json);
  if (!result.success) throw damaged(z.prettifyError(result.error));
  return result.data;
}
