import type { HiveSession } from '../clients/hive/session.js';

type Settings = Readonly<Record<string, string>>;

/** Keeps sessions for reuse, since opening one costs more than most statements. Callers bound how many are busy. */
export class SessionPool {
  private idle: { key: string; session: HiveSession }[] = [];
  private closed = false;
  private warming: Promise<unknown> | undefined;

  constructor(private readonly open: (spark: Settings, signal?: AbortSignal) => Promise<HiveSession>) {}

  async use<T>(
    spark: Settings,
    signal: AbortSignal | undefined,
    work: (session: HiveSession) => Promise<T>,
  ): Promise<T> {
    signal?.throwIfAborted();
    await this.warming;
    const key = JSON.stringify(spark);
    const session = this.take(key) ?? (await this.open(spark, signal));
    try {
      return await work(session);
    } finally {
      if (session.alive && !this.closed) this.idle.push({ key, session });
      else await discard(session);
    }
  }

  renew(signal: AbortSignal | undefined): void {
    const closing = Promise.all(this.idle.splice(0).map(({ session }) => discard(session)));
    const opening = this.use({}, signal, () => Promise.resolve()).catch(() => undefined);
    this.warming = Promise.all([closing, opening]);
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.warming;
    await Promise.all(this.idle.splice(0).map(({ session }) => discard(session)));
  }

  private take(key: string): HiveSession | undefined {
    for (const { session } of this.idle) if (!session.alive) void discard(session);
    this.idle = this.idle.filter(({ session }) => session.alive);
    const index = this.idle.findLastIndex((entry) => entry.key === key);
    return index < 0 ? undefined : this.idle.splice(index, 1)[0]?.session;
  }
}

/** A session that cannot be closed is already gone, and that must not hide the outcome of the work. */
function discard(session: HiveSession): Promise<void> {
  return session.close().catch(() => undefined);
}
