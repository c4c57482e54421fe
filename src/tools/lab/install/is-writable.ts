import { accessSync, constants } from 'node:fs';

/** Software that several labs share may be read-only. */
export function isWritable(dir: string): boolean {
  try {
    accessSync(dir, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
