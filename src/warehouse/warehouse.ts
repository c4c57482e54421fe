import { createHdfs } from '../clients/hdfs/create-hdfs.js';
import type { Hdfs } from '../clients/hdfs/hdfs.js';
import type { ConnectOptions, HiveSession } from '../clients/hive/session.js';
import type { Profile } from '../profile.js';
import { createNamespace, type Namespace } from './namespace.js';
import { SessionPool } from './session-pool.js';
import { pinnedSettings, profileSettings, withSessionNames } from './session-settings.js';
import type { Sql } from './sql.js';

export interface SqlOptions {
  signal?: AbortSignal;
  /** Spark settings over the profile's. */
  spark?: Readonly<Record<string, string>>;
  /** Called after each statement, failed or not. */
  onStatement?: (sql: string, seconds: number) => void;
}

export interface WarehouseOptions {
  namespace: string | undefined;
  /** The databases that a namespace renames. */
  databases: ReadonlySet<string>;
  /** Tables in them that are someone else's, and keep their names. */
  shared?: ReadonlySet<string>;
  /** How long a lock may go without a heartbeat before another host takes it over. */
  lockTimeoutMs: number;
}

/** The engine's own directory in HDFS: all that state, history, manifests and locks need of a warehouse. */
export type Store = Pick<Warehouse, 'hdfs' | 'path' | 'lockTimeoutMs'>;

/** One namespace on one cluster. It connects on first use; close it when done. */
export class Warehouse {
  readonly namespace: Namespace;
  readonly hdfs: Hdfs;
  readonly lockTimeoutMs: number;
  private readonly pool = new SessionPool((spark, signal) => this.connect({ spark, signal }));

  constructor(
    readonly profile: Profile,
    { namespace, databases, shared, lockTimeoutMs }: WarehouseOptions,
  ) {
    this.namespace = createNamespace(namespace, profile.root, databases, shared);
    this.lockTimeoutMs = lockTimeoutMs;
    this.hdfs = createHdfs({ ...profile, urls: profile.webhdfs });
  }

  /** A path in the engine's own directory, which migrations' tables stay out of. */
  path(...parts: string[]): string {
    return [this.namespace.root, 'engine', ...parts].join('/');
  }

  /** An HDFS path as Spark should be given it. */
  uri(path: string): string {
    return (this.profile.filesystem ?? '') + path;
  }

  /** Runs each statement on whichever pooled session is free, so statements must not rely on session state. */
  sql({ signal, spark = {}, onStatement }: SqlOptions = {}): Sql {
    const timed = <T>(sql: string, call: (session: HiveSession) => Promise<T>): Promise<T> =>
      this.pool.use(spark, signal, async (session) => {
        const started = performance.now();
        try {
          return await call(session);
        } finally {
          onStatement?.(sql, (performance.now() - started) / 1000);
        }
      });
    return {
      execute: (sql) => timed(sql, (session) => session.execute(sql, { signal })),
      query: (sql) => timed(sql, (session) => session.query(sql, { signal })),
    };
  }

  /**
   * Closes the idle sessions, which remember the files of each table they read, and begins to open a new one while
   * the caller does something else. A failure is left for its first use.
   */
  renewSessions(signal?: AbortSignal): void {
    this.pool.renew(signal);
  }

  /** A session of the caller's own, with the same settings as the pooled ones. The caller closes it. */
  async connect({ signal, spark }: Pick<SqlOptions, 'signal' | 'spark'> = {}): Promise<HiveSession> {
    const { connect } = await import('../clients/hive/connect.js');
    const options = this.connectOptions();
    const conf = { ...options.conf, ...withSessionNames(spark ?? {}), ...pinnedSettings };
    return connect({ ...options, conf, signal });
  }

  /** The profile's Thrift server, and the settings that every session on it has. */
  connectOptions(): ConnectOptions {
    const { jdbc: url, user, password, kerberos, caFile, timeoutMs, spark } = this.profile;
    return { url, user, password, kerberos, caFile, timeoutMs, conf: profileSettings(spark) };
  }

  async close(): Promise<void> {
    await this.pool.close();
    this.hdfs.close();
  }
}
