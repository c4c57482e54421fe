const SMALL_BYTES = 1 << 20;

/** A small stream as one buffer, which can be sent again after a failure. A longer one stays a stream. */
export async function readAhead(
  source: AsyncIterator<Uint8Array>,
): Promise<Uint8Array | AsyncIterable<Uint8Array>> {
  const head: Uint8Array[] = [];
  for (let bytes = 0; bytes < SMALL_BYTES;) {
    const next = await source.next();
    if (next.done) return Buffer.concat(head);
    bytes += next.value.length;
    // A source may reuse a chunk's memory once later ones are asked for.
    head.push(bytes < SMALL_BYTES ? Buffer.from(next.value) : next.value);
  }
  return (async function* whole() {
    yield* head.splice(0);
    yield* { [Symbol.asyncIterator]: () => source };
  })();
}
