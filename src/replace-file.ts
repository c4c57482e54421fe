import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { FarehouseError } from './errors.js';

/** A reader, or a crash, meets the old content or the new. A failure leaves the old, and no draft. */
export function replaceFile(path: string, content: string): void {
  const draft = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, content, { flush: true });
    renameSync(draft, path);
  } catch (cause) {
    if (existsSync(draft)) rmSync(draft);
    const { code } = cause as NodeJS.ErrnoException;
    throw new FarehouseError(`${path} cannot be written (${code}).`, { cause });
  }
}
