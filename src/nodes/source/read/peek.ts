/** A chunk is lent: its memory may be used again once the one after the next is asked for. Copy what you keep. */
export type Bytes = AsyncIterable<Buffer>;

/** At least the first `length` bytes, unless there are fewer, and the stream again from its start. A full head is lent too. */
export async function peek(bytes: Bytes, length: number): Promise<{ head: Buffer; all: Bytes }> {
  const iterator = bytes[Symbol.asyncIterator]();
  const taken: Buffer[] = [];
  for (let size = 0; size < length;) {
    const next = await iterator.next();
    if (next.done) break;
    size += next.value.length;
    // Nothing more is asked for until the last one has been passed on, so that one needs no copy.
    taken.push(size < length ? Buffer.from(next.value) : next.value);
  }
  async function* replay(): Bytes {
    try {
      yield* taken.splice(0);
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head: taken.length === 1 ? (taken[0] as Buffer) : Buffer.concat(taken), all: replay() };
}

export function startsWith(bytes: Buffer, magic: string, at = 0): boolean {
  return bytes.toString('latin1', at, at + magic.length) === magic;
}

export async function* tap(bytes: Bytes, onChunk: (length: number) => void): Bytes {
  for await (const chunk of bytes) {
    onChunk(chunk.length);
    yield chunk;
  }
}
