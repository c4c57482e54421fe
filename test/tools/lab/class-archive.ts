import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ARCHIVE_PREFIX } from '../../../src/tools/lab/config/archive-file.js';
import type { LabHome } from '../../../src/tools/lab/config/home.js';
import { readLab } from '../../../src/tools/lab/config/lab.js';
import { partDir } from '../../../src/tools/lab/config/software.js';

/** Links to all of a lab's software but the archive, in a folder of its home. A first install leaves it so. */
export function softwareWithoutArchive(home: LabHome): string {
  const own = join(home.home, 'software');
  for (const part of ['spark', 'hadoop', 'livy'] as const) {
    const installed = partDir(readLab(home).software, part);
    mkdirSync(partDir(own, part), { recursive: true });
    for (const name of readdirSync(installed).filter((each) => !each.startsWith(ARCHIVE_PREFIX)))
      symlinkSync(join(installed, name), join(partDir(own, part), name));
  }
  return own;
}

/** Whether a live JVM has mapped the lab's archive. One that cannot use it lets it go, and says nothing. Linux only. */
export function usesArchive(pid: number): boolean {
  try {
    return /\/classes-\w+\.jsa$/m.test(readFileSync(`/proc/${pid}/maps`, 'utf8'));
  } catch {
    return false;
  }
}
