import { createRequire } from 'node:module';
import type { Bytes } from './peek.js';

interface BitReader {
  bytesRead: number;
}

interface Decoder {
  /** The block size, in units of 100,000 bytes. */
  header(bits: BitReader): number;
  /** One block. Returns the running checksum, or null at the end of a stream. */
  decompress(
    bits: BitReader,
    write: (byte: number) => void,
    work: Int32Array,
    size: number,
    crc: number,
  ): number | null;
}

// The package's own stream decodes all that it holds at once, however large that comes out, so this drives its decoder.
const require = createRequire(import.meta.url);
const decoder = require('unbzip2-stream/lib/bzip2') as Decoder;
const readBits = require('unbzip2-stream/lib/bit_iterator') as (next: () => Buffer) => BitReader;

const UNIT = 100_000;
/** More than a packed block can take. */
const LOOKAHEAD = 12 * UNIT;

/** One block at a time, through any number of streams, as parallel packers write them. */
export async function* bunzip(packed: Bytes): Bytes {
  const queue: Buffer[] = [];
  const work = new Int32Array(9 * UNIT);
  const take = (): Buffer => {
    const next = queue.shift();
    if (!next) throw new Error('unexpected end of file');
    return next;
  };
  let bits: BitReader | undefined;
  let received = 0;
  let size = 0;
  let crc: number | null = null;

  function* decode(reserve: number): Iterable<Buffer> {
    bits ??= readBits(take);
    while (received - bits.bytesRead > reserve) {
      if (crc === null) {
        size = decoder.header(bits) * UNIT;
        crc = 0;
      }
      const chunks: Buffer[] = [];
      let chunk = Buffer.allocUnsafe(1 << 18);
      let length = 0;
      const write = (byte: number): void => {
        chunk[length++] = byte;
        if (length < chunk.length) return;
        chunks.push(chunk);
        chunk = Buffer.allocUnsafe(chunk.length);
        length = 0;
      };
      crc = decoder.decompress(bits, write, work, size, crc);
      yield* [...chunks, chunk.subarray(0, length)];
    }
  }

  for await (const chunk of packed) {
    if (chunk.length === 0) continue;
    queue.push(chunk);
    received += chunk.length;
    yield* decode(LOOKAHEAD);
  }
  yield* decode(0);
  if (crc !== null) throw new Error('unexpected end of file');
}
