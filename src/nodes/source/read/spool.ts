import { randomBytes } from 'node:crypto';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../../errors.js';
import type { Bytes } from './peek.js';
import { Refusal } from './refusal.js';

/** A zip's index is at its end, so one that arrives as a stream is held, still packed, in a file that has no name to leave behind. */
export async function spool(bytes: Bytes): Promise<FileHandle> {
  const path = join(tmpdir(), `farehouse-${randomBytes(8).toString('hex')}.zip`);
  const refuse = (error: unknown): never => {
    throw new Refusal(`The archive cannot be held in ${tmpdir()}: ${messageOf(error)}. Set TMPDIR.`, {
      transient: true,
    });
  };
  const handle = await open(path, 'wx+', 0o600).catch(refuse);
  try {
    await rm(path);
    for await (const chunk of bytes) await handle.appendFile(chunk).catch(refuse);
    return handle;
  } catch (error) {
    await handle.close();
    throw error;
  }
}
