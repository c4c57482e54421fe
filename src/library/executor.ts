import pLimit from 'p-limit';
import { SessionEndedError } from '../clients/hive/errors.js';
import { describeQuery, readObjects } from '../clients/hive/read-objects.js';
import type { HiveSession } from '../clients/hive/session.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import type { Executor } from '../sql/knex/spark-client.js';
import { renameDatabases } from '../sql/rename-databases.js';
import { SessionPool } from '../warehouse/session-pool.js';
import type { Lifetime } from './lifetime.js';

/** Further statements wait their turn, so that `Promise.all` over a long list does not flood the server. */
const MAX_SESSIONS = 8;
/** A timestamp arrives as text without a zone. */
const SETTINGS = { 'spark.sql.session.timeZone': 'UTC' };

/** Runs a program's statements in a warehouse's namespace. */
export function createExecutor(warehouse: ProjectWarehouse<Node>, lifetime: Lifetime): Executor {
  const pool = new SessionPool((spark, signal) => warehouse.connect({ spark, signal }));
  const limit = pLimit(MAX_SESSIONS);
  const rename = (sql: string): string => renameDatabases(sql, warehouse.namespace);
  lifetime.onClose(() => pool.close());

  type Work<T> = (session: HiveSession, signal: AbortSignal) => Promise<T>;
  const withSession = <T>(given: AbortSignal | undefined, work: Work<T>): Promise<T> =>
    lifetime.run(given, async (signal) => {
      for (let attempt = 0; ; attempt++) {
        try {
          return await limit(() => pool.use(SETTINGS, signal, (session) => work(session, signal)));
        } catch (error) {
          // The server expired a session while it lay idle, and ran nothing. It may have expired them all.
          if (!(error instanceof SessionEndedError) || attempt === MAX_SESSIONS) throw error;
        }
      }
    });

  return {
    run: (sql, given, consume) =>
      withSession(given, async (session, signal) => {
        for await (const batch of readObjects(session, rename(sql), { signal })) await consume(batch, signal);
      }),
    describe: (sql, given) =>
      withSession(given, (session, signal) => describeQuery(session, rename(sql), { signal })),
    close: () => lifetime.close(),
  };
}
