// LZO1X, as much as an ORC footer needs. The packages for it need a compiler or a browser.

const FAR = 16_384;
/** After a run of four literals or more. Otherwise the state is how many followed the last match. */
const AFTER_RUN = 4;

/** Throws if the block is damaged, or comes to more than `limit` bytes. */
export function unlzo(packed: Buffer, limit: number): Buffer {
  const block = new Block(packed, limit);
  let state = 0;
  if (packed.readUInt8() > 17) state = block.copyLiterals(block.byte() - 17);
  for (;;) {
    const code = block.byte();
    if (code < 16 && state === 0) {
      state = block.copyLiterals(3 + block.length(code, 15));
      continue;
    }
    const match = readMatch(block, code, state);
    if (!match) return block.unpacked();
    block.copyMatch(match);
    state = block.copyLiterals(match.literals);
  }
}

interface Match {
  length: number;
  distance: number;
  /** How many follow it. */
  literals: number;
}

/** Undefined for the mark that ends the block. */
function readMatch(block: Block, code: number, state: number): Match | undefined {
  const literals = code & 3;
  if (code >= 64)
    return { length: 1 + (code >> 5), distance: 1 + ((code >> 2) & 7) + (block.byte() << 3), literals };
  if (code < 16) {
    const distance = 1 + (code >> 2) + (block.byte() << 2);
    return state === AFTER_RUN
      ? { length: 3, distance: distance + 2048, literals }
      : { length: 2, distance, literals };
  }
  const length = 2 + block.length(code, code < 32 ? 7 : 31);
  const word = block.byte() | (block.byte() << 8);
  const distance = (word >> 2) + (code < 32 ? FAR + ((code & 8) << 11) : 1);
  return code < 32 && distance === FAR ? undefined : { length, distance, literals: word & 3 };
}

class Block {
  private readonly out: Buffer;
  private read = 0;
  private written = 0;

  constructor(
    private readonly packed: Buffer,
    limit: number,
  ) {
    this.out = Buffer.alloc(limit);
  }

  byte(): number {
    return this.packed.readUInt8(this.read++);
  }

  /** What does not fit in the code's bits goes on in the next bytes, where each zero adds 255. */
  length(code: number, mask: number): number {
    if (code & mask) return code & mask;
    for (let length = mask; ; length += 255) {
      const next = this.byte();
      if (next > 0) return length + next;
    }
  }

  /** Returns the state after them. */
  copyLiterals(count: number): number {
    for (let left = count; left > 0; left--) this.out.writeUInt8(this.byte(), this.written++);
    return Math.min(count, AFTER_RUN);
  }

  copyMatch({ length, distance }: Match): void {
    for (let left = length; left > 0; left--)
      this.out.writeUInt8(this.out.readUInt8(this.written - distance), this.written++);
  }

  unpacked(): Buffer {
    return this.out.subarray(0, this.written);
  }
}
