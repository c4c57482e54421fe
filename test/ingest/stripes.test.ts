import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { deal } from '../../src/ingest/stripes.js';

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

  it('fails every reader when the blocks fail', async () => {
    const failure = new Error('cut');
    const ends = await Promise.allSettled(deal(lent(9, failure), 2).map((stripe) => numbersIn(stripe, 1)));
    expect(ends).to.deep.equal(Array(2).fill({ status: 'rejected', reason: failure }));
  });
});
