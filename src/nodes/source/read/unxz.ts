import { createRequire } from 'node:module';
import { Readable } from 'node:stream';
import type * as Xz from 'xz-decompress';
import type { Bytes } from './peek.js';

const require = createRequire(import.meta.url);

export async function* unxz(packed: Bytes): Bytes {
  const XzReadableStream = ownDecoder();
  const input = Readable.toWeb(
    Readable.from(withoutEmpty(packed), { highWaterMark: 1 }),
  ) as ReadableStream<Uint8Array>;
  for await (const chunk of new XzReadableStream(input))
    yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
}

/** One copy of the package decodes one file at a time, so an xz inside another would wait for ever. */
function ownDecoder(): typeof Xz.XzReadableStream {
  Reflect.deleteProperty(require.cache, require.resolve('xz-decompress'));
  return (createRequire(import.meta.url)('xz-decompress') as typeof Xz).XzReadableStream;
}

/** The package takes an empty chunk for the end. */
async function* withoutEmpty(chunks: Bytes): Bytes {
  for await (const chunk of chunks) if (chunk.length > 0) yield chunk;
}
