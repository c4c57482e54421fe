import { CR, LF } from './line-blocks.js';

const MAX_BLANK_LINES = 1000;

/** Holds back the last lines of a stream of blocks, since only its end shows whether they are a footer. */
export class LastLines {
  held: Buffer = Buffer.alloc(0);

  /** Holds `count` lines that are not blank. */
  constructor(private readonly count: number) {}

  /** The blocks that are now known not to be the last. Only the held lines are copied. */
  push(block: Buffer): Buffer[] {
    const start = this.startOfLast(block);
    if (start > 0) {
      const released = [this.held, block.subarray(0, start)];
      this.held = Buffer.from(block.subarray(start));
      return released.filter(({ length }) => length > 0);
    }
    const joined = Buffer.concat([this.held, block]);
    const cut = this.startOfLast(joined);
    this.held = joined.subarray(cut);
    return cut > 0 ? [joined.subarray(0, cut)] : [];
  }

  private startOfLast(block: Buffer): number {
    let start = block.length;
    let filled = 0;
    for (let lines = 0; start > 0 && filled < this.count && lines < this.count + MAX_BLANK_LINES; lines++) {
      const end = start;
      start -= block[end - 1] === LF && block[end - 2] === CR ? 2 : 1;
      while (start > 0 && block[start - 1] !== LF && block[start - 1] !== CR) start--;
      if (/[^\s,;|"]/.test(block.toString('latin1', start, end))) filled++;
    }
    return start;
  }
}
