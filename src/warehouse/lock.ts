import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { dirname } from 'node:path/posix';
import { setTimeout as sleep } from 'node:timers/promises';
import { EXIT, FarehouseError } from '../errors.js';
import { HdfsError, type FileStatus, type Hdfs } from '../clients/hdfs/hdfs.js';
import { describeHolder, isDead, parseHolder, thisProcess } from './lock-holder.js';
import type { Store } from './warehouse.js';

export interface LockOptions {
  /** Locks with different names do not exclude each other. Runs and migrations share the default one. */
  name?: string;
  /** What the holder is doing, shown to whoever finds the lock taken. */
  command: string;
  /** How long to wait for a busy lock before giving up. */
  waitMs?: number;
  signal?: AbortSignal;
}

export interface Lock {
  /** Aborts with the caller's signal, and when the lock is lost. */
  readonly signal: AbortSignal;
  /** The last holder went silent without being seen dead, so it may still resume. */
  readonly tookOver: boolean;
  /** The time by the NameNode's clock. */
  now(): number;
  /** Throws when another process has taken the lock over. */
  check(): Promise<void>;
  /** Replaces a JSON file in one step. It takes effect only while this process holds the lock. */
  commit(path: string, document: { format: number }): Promise<void>;
}

/** A lock that is taken only when it is needed. `check` and `commit` take it. */
export interface LazyLock extends Lock {
  readonly isTaken: boolean;
  /** Resolves if and when it is taken. */
  readonly whenTaken: Promise<void>;
  /** Call it before any change. If it fails, the signal aborts too. */
  take(): Promise<void>;
}

export class LockedError extends FarehouseError {
  constructor(message: string) {
    super(message, { exitCode: EXIT.locked, transient: true });
  }
}

export class LockLostError extends FarehouseError {
  constructor() {
    super('Another process took over the lock while this one was silent. This one publishes nothing more.', {
      transient: true,
    });
  }
}

/**
 * Whoever creates the highest `lock.<n>` holds the lock. The holder keeps that file's time fresh and sets it to
 * `RELEASED` when done. The highest file is never deleted, so a number cannot come round again.
 */
export function withLock<T>(
  store: Store,
  options: LockOptions,
  work: (lock: LazyLock) => Promise<T>,
): Promise<T> {
  return useLock(store, options, (lock) => lock.take(), work);
}

/**
 * For work that may turn out to change nothing. If the lock was released, the work begins without it. Taking it later
 * succeeds only if nobody has held it since, so whatever was read by then is as good as read under the lock.
 */
export function withLazyLock<T>(
  store: Store,
  options: LockOptions,
  work: (lock: LazyLock) => Promise<T>,
): Promise<T> {
  return useLock(store, options, (lock) => lock.takeUnlessReleased(), work);
}

async function useLock<T>(
  store: Store,
  options: LockOptions,
  begin: (lock: HdfsLock) => Promise<void>,
  work: (lock: LazyLock) => Promise<T>,
): Promise<T> {
  const dir = store.path('locks', options.name ?? 'run');
  const lock = new HdfsLock(store.hdfs, dir, store.lockTimeoutMs, options);
  try {
    await begin(lock);
    return await work(lock);
  } finally {
    await lock.release();
  }
}

/** Whether a process that seems alive holds the lock. For showing only: it judges age by this host's clock. */
export async function isHeld(store: Store, name: string, signal?: AbortSignal): Promise<boolean> {
  const { hdfs, lockTimeoutMs } = store;
  const dir = store.path('locks', name);
  const last = highest(await hdfs.list(dir, { signal }));
  if (!last || Date.now() - last.modified > lockTimeoutMs) return false;
  const holder = parseHolder(await hdfs.read(`${dir}/lock.${last.number}`, { signal }));
  return !holder || !isDead(holder);
}

const RELEASED = 1;
const MOST_RACES = 20;

class HdfsLock implements LazyLock {
  readonly signal: AbortSignal;
  tookOver = false;
  isTaken = false;
  private announceTaken = (): void => undefined;
  readonly whenTaken = new Promise<void>((resolve) => (this.announceTaken = resolve));
  private readonly lost = new AbortController();
  private readonly refused = new AbortController();
  private readonly made = new Set<string>();
  private readonly token = randomBytes(8).toString('hex');
  private racesLost = 0;
  private number: number | undefined;
  /** The number of the released lock that the work began after, if it began without one. */
  private follows: number | undefined;
  private taking: Promise<void> | undefined;
  /** The NameNode's clock minus this process's monotonic one. */
  private offset = 0;
  private timer: NodeJS.Timeout | undefined;
  private beating: Promise<void> | undefined;

  constructor(
    private readonly hdfs: Hdfs,
    private readonly dir: string,
    private readonly timeoutMs: number,
    private readonly options: LockOptions,
  ) {
    this.signal = AbortSignal.any([
      this.lost.signal,
      this.refused.signal,
      ...(options.signal ? [options.signal] : []),
    ]);
    // Every request that is made under the lock listens to it.
    setMaxListeners(0, this.signal);
  }

  now(): number {
    return Math.round(performance.now() + this.offset);
  }

  take(): Promise<void> {
    return (this.taking ??= this.acquire().catch((error: unknown) => {
      this.refused.abort(error);
      throw error;
    }));
  }

  /** Any other file is what a killed command left. And only a claim can tell the time when this host's clock is off. */
  async takeUnlessReleased(): Promise<void> {
    const entries = await this.hdfs.list(this.dir, { signal: this.signal });
    const last = highest(entries);
    if (entries.length !== 1 || last?.modified !== RELEASED || !this.hdfs.hasSameClock()) return this.take();
    this.follows = last.number;
    this.offset = Date.now() - performance.now();
  }

  async check(): Promise<void> {
    await this.take();
    if (highest(await this.hdfs.list(this.dir))?.number !== this.number) this.lost.abort(new LockLostError());
    this.lost.signal.throwIfAborted();
  }

  /**
   * Write, check, rename. A process that takes over deletes the drafts before it reads anything, so a holder that
   * pauses after its check has nothing left to rename.
   */
  async commit(path: string, document: { format: number }): Promise<void> {
    await this.take();
    const draft = this.draft();
    const parent = dirname(path);
    try {
      await Promise.all([
        this.hdfs.write(draft, JSON.stringify(document), { overwrite: true }),
        this.made.has(parent) || this.hdfs.mkdirs(parent),
      ]);
      this.made.add(parent);
      await this.check();
      await this.hdfs.rename(draft, path, { overwrite: true });
    } catch (error) {
      if (error instanceof HdfsError && !error.transient) await this.check();
      throw error;
    }
  }

  async release(): Promise<void> {
    await this.taking?.catch(() => undefined);
    clearInterval(this.timer);
    await this.beating;
    thisProcess.forget(this.token);
    if (this.number === undefined || this.lost.signal.aborted) return;
    // If HDFS is away, the lock falls to the next process that finds this one dead or silent.
    const signal = AbortSignal.timeout(5000);
    await this.hdfs.touch(this.file(this.number), RELEASED, { signal }).catch(() => undefined);
  }

  private async acquire(): Promise<void> {
    const deadline = performance.now() + (this.options.waitMs ?? 0);
    for (;;) {
      try {
        if (await this.contend()) break;
      } catch (error) {
        if (!(error instanceof LockedError) || performance.now() >= deadline) throw error;
        await sleep(100 + Math.random() * 200, undefined, { signal: this.signal });
      }
    }
    this.timer = setInterval(() => void (this.beating ??= this.beat()), this.timeoutMs / 6).unref();
    this.isTaken = true;
    this.announceTaken();
  }

  /** False when another contender got in between, and it is worth looking again. */
  private async contend(): Promise<boolean> {
    const draft = this.draft();
    try {
      if (!(await this.claimNext(draft))) return false;
    } catch (error) {
      await this.hdfs.remove(draft, { signal: AbortSignal.timeout(5000) }).catch(() => undefined);
      if (mayBeRace(error) && ++this.racesLost < MOST_RACES) return false;
      throw error;
    }
    return this.confirmClaim();
  }

  /** A claim is written whole and then renamed, so nobody ever sees a lock without its holder. */
  private async claimNext(draft: string): Promise<boolean> {
    const { signal } = this;
    const claim = JSON.stringify(thisProcess.claim(this.token, this.options.command));
    await this.hdfs.write(draft, claim, { overwrite: true, signal });
    const entries = await this.hdfs.list(this.dir, { signal });
    const own = entries.find(({ name }) => draft.endsWith(`/${name}`));
    if (!own) return false;
    this.offset = own.modified - performance.now();
    const last = highest(entries);
    this.tookOver = last ? await this.mayTakeOver(last.number, last.modified) : false;
    if (this.follows !== undefined && last?.number !== this.follows)
      throw new LockedError('Another command locked the warehouse while this one was reading it. Try again.');
    const number = (last?.number ?? 0) + 1;
    await this.hdfs.rename(draft, this.file(number));
    this.number = number;
    return true;
  }

  /** If the claim is the highest, deletes the older ones and everyone's drafts. */
  private async confirmClaim(): Promise<boolean> {
    const { signal } = this;
    const entries = await this.hdfs.list(this.dir, { signal });
    if (highest(entries)?.number !== this.number) return false;
    const leftovers = entries.filter(({ name }) => name !== `lock.${this.number}`);
    await Promise.all(leftovers.map(({ name }) => this.hdfs.remove(`${this.dir}/${name}`, { signal })));
    return true;
  }

  /** Throws when the holder is alive. True when it is only silent, and could resume. */
  private async mayTakeOver(number: number, modified: number): Promise<boolean> {
    if (modified === RELEASED) return false;
    const holder = parseHolder(await this.hdfs.read(this.file(number), { signal: this.signal }));
    if (holder && isDead(holder)) return false;
    if (this.now() - modified > this.timeoutMs) return true;
    throw new LockedError(
      `The warehouse is locked by ${describeHolder(holder)}. Try again when it has finished.`,
    );
  }

  private async beat(): Promise<void> {
    try {
      await this.check();
      if (this.number !== undefined) await this.hdfs.touch(this.file(this.number), this.now());
    } catch {
      // A lost lock has aborted the signal; after any other failure the next beat tries again.
    } finally {
      this.beating = undefined;
    }
  }

  private file(number: number): string {
    return `${this.dir}/lock.${number}`;
  }

  private draft(): string {
    return `${this.dir}/draft.${randomBytes(8).toString('hex')}`;
  }
}

/**
 * The winner of a race deletes the others' drafts, which fails them with several exceptions. An answer that names
 * none, such as a refused password, does not come from a race.
 */
function mayBeRace(error: unknown): boolean {
  if (!(error instanceof HdfsError) || error.transient || error.exception === undefined) return false;
  return !/AccessControl|Quota|SafeMode|Security|Authoriz|Authenticat|IllegalArgument/.test(error.exception);
}

function highest(entries: readonly FileStatus[]): { number: number; modified: number } | undefined {
  return entries
    .filter(({ name }) => /^lock\.\d+$/.test(name))
    .map(({ name, modified }) => ({ number: Number(name.slice(5)), modified }))
    .sort((a, b) => b.number - a.number)[0];
}
