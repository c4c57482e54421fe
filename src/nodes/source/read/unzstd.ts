import { ZSTDDecoder } from 'zstddec/stream';
import type { Bytes } from './peek.js';

/** An empty frame gives nothing too, so a few turns without progress are no fault. */
const MAX_IDLE_TURNS = 10_000;

/** The reference decoder, which checks checksums. Its input is synchronous, so one chunk is always kept ready for it. */
export async function* unzstd(packed: Bytes): Bytes {
  const decoder = new ZSTDDecoder();
  await decoder.init();
  const ready: Buffer[] = [];
  let idleTurns = 0;
  function* input(): Iterable<Buffer> {
    for (let chunk; (chunk = ready.shift()); idleTurns = 0) yield chunk;
  }
  const output = decoder.decodeStreaming(input());

  function* decodeWhile(goesOn: () => boolean): Iterable<Buffer> {
    while (goesOn()) {
      const next = output.next();
      if (next.done) return;
      const { buffer, byteOffset, length } = next.value;
      idleTurns = length > 0 ? 0 : idleTurns + 1;
      // On bad data the package throws nothing, and tries the same bytes without end.
      if (idleTurns > MAX_IDLE_TURNS) throw new Error('it does not decode, or needs a window over 128 MiB');
      if (length > 0) yield Buffer.from(buffer, byteOffset, length);
    }
  }

  for await (const chunk of packed) {
    if (chunk.length > 0) ready.push(chunk);
    yield* decodeWhile(() => ready.length > 0);
  }
  yield* decodeWhile(() => true);
}
