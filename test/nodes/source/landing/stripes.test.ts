import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { BufferPool } from '../../../../src/nodes/source/read/buffer-pool.js';
import { deal } from '../../../../src/nodes/source/landing/stripes.js';

const BLOCK = 300_000;

/** Numbered blocks in one buffer, which is spoilt as soon as the next is asked for. */
async function* lent(count: number, failure?: Error) {
  const buffer = Buffer.alloc(BLOCK);
  for (let at = 0; at < count; at++) yield buffer.fill(at);
  if (failure) throw failure;
}

async function numbersIn(stripe: AsyncIterable<Buffer>, pauseMs: number) {
  const numbers: number[] = [];
  for await (const run of stripe) {
    await sleep(pauseMs);
    for (let at = 0; at < run.length; at += BLOCK) {
      expect(run.subarray(at, at + BLOCK).equals(Buffer.alloc(BLOCK, run[at]))).to.equal(true);
      numbers.push(run[at]);
    }
  }
  return numbers;
}

describe('dealing blocks out to stripes', () => {
  it('gives each block whole to one reader, however slow the other is', async () => {
    const [quick, slow] = await Promise.all(
      deal(lent(50), 2).map((stripe, at) => numbersIn(stripe, at * 20)),
    );
    expect([...quick, ...slow].sort((a, b) => a - b)).to.deep.equal([...Array(50).keys()]);
    expect(slow).to.not.have.length(0);
  });

  it('copies no large block of a pool, and has none filled again while a slow reader has it', async () => {
    const [pool, buffers] = [new BufferPool(5 * BLOCK), new Set()];
    async function* pooled() {
      for (let at = 0; at < 240; at += 6) {
        yield Buffer.alloc(BLOCK, at);
        const buffer = pool.take();
        for (let more = 0; more < 5; more++) buffer.fill(at + 1 + more, more * BLOCK);
        buffers.add(buffer);
        yield buffer;
      }
    }
    let uncopied = 0;
    async function* watched(stripe) {
      for await (const run of stripe) {
        if (buffers.has(run)) uncopied++;
        yield run;
      }
    }
    const read = await Promise.all(
      deal(pooled(), 2).map((stripe, at) => numbersIn(watched(stripe), at * 60)),
    );
    expect(read.flat().sort((a, b) => a - b)).to.deep.equal([...Array(240).keys()]);
    expect(uncopied).to.equal(40);
    // Three in turn, and at most one more for each reader.
    expect(buffers.size).to.be.at.most(5);
  });

  it('fails every reader when the blocks fail', async () => {
    const failure = new Error('cut');
    const ends = await Promise.allSettled(deal(lent(9, failure), 2).map((stripe) => numbersIn(stripe, 1)));
    expect(ends).to.deep.equal(Array(2).fill({ status: 'rejected', reason: failure }));
  });
});
