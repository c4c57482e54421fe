import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { messageOf } from '../../src/errors.js';
import { QUERIES, type Shop } from './shop.js';

/**
 * Calls `look` again and again during `work`. It returns what was wrong with what it saw, and nothing may be.
 * Returns how often it looked.
 */
export async function whilePolling(
  look: () => Promise<string[]>,
  work: () => Promise<void>,
): Promise<number> {
  const wrong: string[] = [];
  let looks = 0;
  let stopped = false;
  const polling = (async () => {
    for (; !stopped; looks++) {
      const started = performance.now();
      wrong.push(...(await look()));
      // It leaves most of a slow server's time to the work.
      await sleep(2 * (performance.now() - started));
    }
  })();
  try {
    await work();
  } finally {
    stopped = true;
    await polling;
  }
  expect(wrong, 'what the reader saw').to.deep.equal([]);
  return looks;
}

/** Polls the published tables in turn. Each answer must be a whole version. */
export function whileReading(shop: Shop, work: () => Promise<void>): Promise<number> {
  let turn = 0;
  return whilePolling(async () => {
    const table = shop.watched[turn++ % shop.watched.length]!;
    const oldest = shop.verified;
    const seen = await shop.read(QUERIES[table]).catch((error: unknown) => `error: ${messageOf(error)}`);
    const isWhole = shop.expected.slice(oldest).some((contents) => contents[table] === seen);
    return isWhole ? [] : [`${table}: ${seen}`];
  }, work);
}
