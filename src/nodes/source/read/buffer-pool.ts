/** The chunk that a reader has, and the one before it, are not written over. */
const LENT = 2;

/** For each buffer of a pool, how many of its blocks are held. */
const holds = new WeakMap<ArrayBufferLike, { count: number }>();

/** A few buffers that are filled in turn: fresh ones would cost more in page faults and collections than the hash does. */
export class BufferPool {
  /** The one taken longest ago comes first. */
  private readonly buffers: Buffer[] = [];

  constructor(private readonly bytes: number) {}

  take(): Buffer {
    const free = this.buffers.slice(0, -LENT).findIndex(({ buffer }) => holds.get(buffer)?.count === 0);
    const [taken = this.allocate()] = free < 0 ? [] : this.buffers.splice(free, 1);
    this.buffers.push(taken);
    return taken;
  }

  private allocate(): Buffer {
    const fresh = Buffer.allocUnsafeSlow(this.bytes);
    holds.set(fresh.buffer, { count: 0 });
    return fresh;
  }
}

/** Keeps a lent block as it is until the result is called. Undefined if the block is of no pool, and must be copied. */
export function hold(block: Buffer): (() => void) | undefined {
  const held = holds.get(block.buffer);
  if (!held) return undefined;
  held.count++;
  return () => void held.count--;
}
