import { createRequire } from 'node:module';
import type * as Xz from 'xz-decompress';
import type { Bytes } from './peek.js';

const require = createRequire(import.meta.url);
const END_MARK = 'YZ';

/** Through any number of streams. The package stops at the end of the first, and says nothing of the rest. */
export async function* unxz(packed: Bytes): Bytes {
  const XzReadableStream = ownDecoder();
  const pieces = cutAtEndMarks(packed);
  try {
    for (let first; (first = await afterPadding(pieces));) {
      const waiting = [first];
      const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
        const piece = waiting.pop() ?? (await pieces.next()).value;
        if (!piece) throw new Error('unexpected end of file');
        controller.enqueue(piece);
      };
      for await (const chunk of new XzReadableStream(new ReadableStream({ pull }, { highWaterMark: 0 })))
        yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    }
  } finally {
    await pieces.return(undefined);
  }
}

/** One copy of the package decodes one file at a time, so an xz inside another would wait for ever. */
function ownDecoder(): typeof Xz.XzReadableStream {
  Reflect.deleteProperty(require.cache, require.resolve('xz-decompress'));
  return (createRequire(import.meta.url)('xz-decompress') as typeof Xz).XzReadableStream;
}

/** Wherever a stream may end, a piece does, so the decoder never takes bytes of the next stream. */
async function* cutAtEndMarks(packed: Bytes): AsyncGenerator<Buffer, undefined> {
  for await (const chunk of packed) {
    // The mark may straddle two chunks.
    let start = Math.min(1, chunk.length);
    if (start > 0) yield chunk.subarray(0, start);
    while (start < chunk.length) {
      const mark = chunk.indexOf(END_MARK, start - 1);
      const end = mark < 0 ? chunk.length : mark + END_MARK.length;
      yield chunk.subarray(start, end);
      start = end;
    }
  }
}

async function afterPadding(pieces: AsyncGenerator<Buffer, undefined>): Promise<Buffer | undefined> {
  for (let piece; (piece = (await pieces.next()).value);) {
    const start = piece.findIndex((byte) => byte !== 0);
    if (start >= 0) return piece.subarray(start);
  }
  return undefined;
}
