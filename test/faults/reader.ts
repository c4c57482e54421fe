import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { messageOf } from '../../src/errors.js';
import { QUERIES, type Shop } from './shop.js';

/** Polls the published tables during `work`. Each answer must be a whole version. Returns how many there were. */
export async function whileReading(shop: Shop, work: () => Promise<void>): Promise<number> {
  const wrong: string[] = [];
  let reads = 0;
  let stopped = false;
  const polling = (async () => {
    while (!stopped) {
      const table = shop.watched[reads++ % shop.watched.length]!;
      const [oldest, started] = [shop.verified, performance.now()];
      const seen = await shop.read(QUERIES[table]).catch((error: unknown) => `error: ${messageOf(error)}`);
      if (!shop.expected.slice(oldest).some((contents) => contents[table] === seen))
        wrong.push(`${table}: ${seen}`);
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
  return reads;
}
