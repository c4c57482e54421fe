import { createHash } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';

/** Where a lab keeps its files. */
export interface LabHome {
  home: string;
  /** Marks the lab's processes, so that no other is ever taken for one of them. */
  id: string;
  /** A path among the lab's own files: its settings, data, configuration and logs. */
  path(...parts: string[]): string;
}

export interface Progress {
  signal?: AbortSignal;
  /** Told what the lab is doing while it installs, starts or stops. */
  onProgress?: (line: string) => void;
}

export function labHome(given = process.env.FAREHOUSE_HOME || join(homedir(), '.farehouse')): LabHome {
  const home = withoutLinks(resolve(given));
  return {
    home,
    id: createHash('sha256').update(home).digest('hex').slice(0, 16),
    path: (...parts) => join(home, 'lab', ...parts),
  };
}

/** Every JVM of the lab carries this option, and its KDC has it in its name. A pid alone proves nothing after a reboot. */
export function marker({ id }: LabHome, name: string): string {
  return `-Dfarehouse.lab=${id}/${name}`;
}

function withoutLinks(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(withoutLinks(dirname(path)), basename(path));
}
