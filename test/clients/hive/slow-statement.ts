import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { HiveSession } from '../../../src/clients/hive/session.js';
import { until } from './lab-server.js';

/**
 * Statements that say on the server how far they have got, in a system property of its JVM. `observer` is another
 * session on that server.
 */
export function tracked(observer: HiveSession) {
  const key = `farehouse.test.${randomUUID()}`;
  const mark = `reflect('java.lang.System', 'setProperty', '${key}', string(id))`;
  const progress = async (): Promise<number> => {
    const { rows } = await observer.query(
      `select reflect('java.lang.System', 'getProperty', '${key}', '-1') from values (1)`,
    );
    return Number(rows[0][0]);
  };
  const slowRows = `select concat(${mark}, reflect('java.lang.Thread', 'sleep', 20L)) as seen from range(0, 50000, 1, 1)`;
  return {
    /** Runs for a quarter of an hour before it has a row to give. */
    slow: `select max(seen) as last from (${slowRows})`,
    /** The same, but with no shuffle, so that a server that collects incrementally runs it only for a fetch. */
    slowRows,
    /** Far more rows than anyone would wait for, in partitions of 5,000. */
    endless: `select id, ${mark} as seen, repeat('x', 200) as filler from range(0, 100000000, 1, 20000)`,
    started: () => until(async () => (await progress()) >= 0),
    /** Waits until the statement no longer advances, and returns the row that it reached. */
    async stopped(): Promise<number> {
      for (let before = NaN; ; await sleep(400)) {
        const now = await progress();
        if (now === before) return now;
        before = now;
      }
    },
  };
}
