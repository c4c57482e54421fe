import { Readable, type Transform } from 'node:stream';
import { createGunzip, createInflateRaw } from 'node:zlib';
import { FarehouseError, messageOf } from '../../../errors.js';
import { Refusal } from './refusal.js';
import type { Bytes } from './peek.js';

export type Codec = 'gzip' | 'deflate' | 'bzip2';

const ZLIB = { chunkSize: 1 << 18 };

/** A failure of the input stays what it is; one of the codec is a refusal. */
export async function* decompress(codec: Codec, packed: Bytes): Bytes {
  let inputFailure: unknown;
  async function* watched(): Bytes {
    try {
      for await (const chunk of packed) yield Buffer.from(chunk);
    } catch (error) {
      throw (inputFailure = error);
    }
  }
  try {
    if (codec === 'bzip2') yield* (await import('./bunzip.js')).bunzip(watched());
    else yield* through(watched(), codec === 'gzip' ? createGunzip(ZLIB) : createInflateRaw(ZLIB));
  } catch (error) {
    if (error === inputFailure || error instanceof FarehouseError) throw error;
    throw new Refusal(`Its ${codec} data is damaged or cut short: ${messageOf(error)}.`);
  }
}

async function* through(bytes: Bytes, transform: Transform): Bytes {
  const input = Readable.from(bytes, { highWaterMark: 1 }).on('error', (error) => transform.destroy(error));
  try {
    yield* input.pipe(transform) as Bytes;
  } finally {
    input.destroy();
  }
}
