import type { QueryResult } from '../clients/hive/session.js';

/** Runs statements as they are: the server's variable substitution is off, and timestamps are in UTC. */
export interface Sql {
  execute(sql: string): Promise<void>;
  query(sql: string): Promise<QueryResult>;
}
