import { Readable, type Transform } from 'node:stream';
import { createGunzip, createInflateRaw } from 'node:zlib';
import { FarehouseError, messageOf } from '../../../errors.js';
import { Refusal } from './refusal.js';
import type { Bytes } from './peek.js';

export type Codec = 'gzip' | 'deflate' | 'bzip2' | 'xz' | 'zstd';

const ZLIB = { chunkSize: 1 << 18 };
const DECODERS: Record<Codec, (packed: Bytes) => Bytes | Promise<Bytes>> = {
  gzip: (packed) => through(packed, createGunzip(ZLIB)),
  deflate: (packed) => through(packed, createInflateRaw(ZLIB)),
  bzip2: async (packed) => (await import('./bunzip.js')).bunzip(packed),
  xz: async (packed) => (await import('./unxz.js')).unxz(packed),
  zstd: async (packed) => (await import('./unzstd.js')).unzstd(packed),
};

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
    yield* await DECODERS[codec](watched());
  } catch (error) {
    if (error === inputFailure || error instanceof FarehouseError) throw error;
    throw new Refusal(`Its ${codec} data is damaged or cut short: ${messageOf(error).replace(/\.$/, '')}.`);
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
