import { hold } from '../read/buffer-pool.js';
import type { Bytes } from '../read/peek.js';

const RUN_BYTES = 1 << 20;

interface Run {
  copied: Buffer;
  /** A large block that follows `copied`, and stays where it was read. */
  held?: { block: Buffer; release: () => void };
}

/**
 * Deals blocks out to several readers, in runs, each to whichever reader is free. No block is cut or given twice.
 * A reader may keep a run until it asks for the next. A failure of `blocks` reaches them all.
 */
export function deal(blocks: Bytes, readers: number): Bytes[] {
  const iterator = blocks[Symbol.asyncIterator]();
  let turn: Promise<Run> = Promise.resolve({ copied: Buffer.alloc(0) });
  async function* reader(): Bytes {
    let buffer = Buffer.alloc(0);
    // A block is only lent, and another reader may ask for the next ones while this one is still sending it.
    const takeRun = async (): Promise<Run> => {
      let length = 0;
      while (length < RUN_BYTES) {
        const next = await iterator.next();
        if (next.done) break;
        const block = next.value;
        const release = block.length >= RUN_BYTES ? hold(block) : undefined;
        if (release) return { copied: buffer.subarray(0, length), held: { block, release } };
        const needed = length + block.length;
        if (needed > buffer.length) buffer = Buffer.concat([buffer], needed + RUN_BYTES);
        length += block.copy(buffer, length);
      }
      return { copied: buffer.subarray(0, length) };
    };
    for (;;) {
      const { copied, held } = await (turn = turn.then(takeRun));
      if (copied.length === 0 && !held) return;
      if (copied.length > 0) yield copied;
      if (held) {
        yield held.block;
        held.release();
      }
    }
  }
  return Array.from({ length: readers }, reader);
}
