import type { BigIntStats } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { messageOf } from '../../../errors.js';
import { Refusal } from './refusal.js';
import { BufferPool } from './buffer-pool.js';
import type { Input, Opened } from './input.js';
import type { Bytes } from './peek.js';

/** Each chunk costs several switches between threads, so a large file has larger ones. */
const CHUNK_BYTES = { usual: 1 << 20, large: 4 << 20, largeFrom: 64 << 20 };

export function localFile(path: string, about: Omit<Input, 'open'>): Input {
  return {
    ...about,
    async open(known) {
      const handle = await open(path).catch(refuseUnreadable);
      const stats = await handle.stat({ bigint: true });
      const opened: Opened = {
        stamp: undefined,
        size: undefined,
        bytes: readPipe(handle),
        isSteady: () => Promise.resolve(true),
        close: () => handle.close(),
      };
      if (!stats.isFile()) return opened;
      const stamp = stampOf(stats);
      const size = Number(stats.size);
      if (stamp === known) return handle.close().then(() => 'unchanged');
      const isSteady = async (): Promise<boolean> => stampOf(await handle.stat({ bigint: true })) === stamp;
      return { ...opened, stamp, size, handle, bytes: readRange(handle, 0, size), isSteady };
    },
  };
}

/** Unlike the modification time, the change time cannot be set back. */
export function stampOf({ size, mtimeNs, ctimeNs, ino }: BigIntStats): string {
  return [size, mtimeNs, ctimeNs, ino].join('-');
}

/** A stamp that a change of owner or mode leaves as it is. That of a URL is returned unchanged. */
export function withoutChangeTime(stamp: string): string {
  return stamp.replace(/^(\d+-\d+)-\d+(-\d+)$/, '$1$2');
}

/** Reads one chunk ahead. A chunk is only lent: its buffer is filled again unless it is held. */
export async function* readRange(handle: FileHandle, start: number, end: number): Bytes {
  const chunkBytes = end - start < CHUNK_BYTES.largeFrom ? CHUNK_BYTES.usual : CHUNK_BYTES.large;
  const pool = new BufferPool(Math.min(chunkBytes, end - start));
  const read = (at: number): Promise<Buffer> => {
    if (at >= end) return Promise.resolve(Buffer.alloc(0));
    const reading = readChunk(handle, pool.take().subarray(0, end - at), at);
    // Its failure is met when it is awaited, if the reader gets that far.
    reading.catch(() => undefined);
    return reading;
  };
  for (let at = start, next = read(at); ;) {
    const chunk = await next;
    if (chunk.length === 0) return;
    at += chunk.length;
    next = read(at);
    yield chunk;
  }
}

async function* readPipe(handle: FileHandle): Bytes {
  for (let chunk; (chunk = await readChunk(handle, Buffer.allocUnsafeSlow(1 << 16), null)).length > 0;)
    yield chunk;
}

async function readChunk(handle: FileHandle, buffer: Buffer, at: number | null): Promise<Buffer> {
  const { bytesRead } = await handle.read(buffer, 0, buffer.length, at).catch(refuseUnreadable);
  return buffer.subarray(0, bytesRead);
}

export function refuseUnreadable(error: unknown): never {
  const code: unknown = Reflect.get(Object(error), 'code');
  if (code === 'ENOENT' || code === 'ENOTDIR') throw new Refusal('There is no such file or folder.');
  if (code === 'EACCES') throw new Refusal('You have no permission to read it.');
  throw new Refusal(`It cannot be read: ${messageOf(error)}.`);
}
