import type { Bytes } from './read/peek.js';

const RUN_BYTES = 1 << 20;

/**
 * Deals blocks out to several readers, in runs, each to whichever reader is free. No block is cut or given twice.
 * A reader may keep a run until it asks for the next. A failure of `blocks` reaches them all.
 */
export function deal(blocks: Bytes, readers: number): Bytes[] {
  const iterator = blocks[Symbol.asyncIterator]();
  let turn: Promise<Buffer> = Promise.resolve(Buffer.alloc(0));
  async function* reader(): Bytes {
    let buffer = Buffer.alloc(0);
    // A block is only lent, and another reader may ask for the next ones while this one is still sending it.
    const copyRun = async (): Promise<Buffer> => {
      let length = 0;
      while (length < RUN_BYTES) {
        const next = await iterator.next();
        if (next.done) break;
        const needed = length + next.value.length;
        if (needed > buffer.length) buffer = Buffer.concat([buffer], needed + RUN_BYTES);
        length += next.value.copy(buffer, length);
      }
      return buffer.subarray(0, length);
    };
    for (;;) {
      const run = await (turn = turn.then(copyRun));
      if (run.length === 0) return;
      yield run;
    }
  }
  return Array.from({ length: readers }, reader);
}
