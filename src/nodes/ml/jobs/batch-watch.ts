import type { FileStatus, Hdfs } from '../../../clients/hdfs/hdfs.js';
import { pause } from '../../../clients/http/retry.js';
import { waitsInQueue } from '../../../clients/livy/explain-log.js';
import type { BatchState, Livy } from '../../../clients/livy/livy.js';
import { isTransient } from '../../../errors.js';

/** A batch at one moment. */
export interface Snapshot {
  /** Those in its directory, by name. */
  files: Map<string, FileStatus>;
  /** Whether Spark has come up. */
  started: boolean;
  /** Undefined when Livy is away, or does not know the batch. */
  livy: BatchState | undefined;
  /** YARN has no room for its driver yet. */
  isQueued: boolean;
  /** Livy answered that it does not know the batch. */
  isUnknown: boolean;
  /** Neither Livy nor the driver has given a sign of it for a long time. */
  isSilent: boolean;
}

const HEARTBEAT = 'heartbeat';
/** The driver beats every two seconds. */
const SILENCE_MS = 30_000;
const QUEUE_POLL_MS = 5000;
const POLL = { firstMs: 150, stepMs: 2, longestMs: 2000 };

/** Polls one batch, for all the tasks that wait on it. */
export class BatchWatch {
  private polling: Promise<Snapshot> | undefined;
  private polls = 0;
  private heartbeat = 0;
  private lastSign = performance.now();
  private queue = { isQueued: false, askedAt: performance.now() };

  constructor(
    private readonly hdfs: Hdfs,
    private readonly livy: Livy,
    private readonly batch: { name: string; dir: string },
    private readonly signal: AbortSignal,
  ) {}

  /** Callers that overlap share one poll. */
  next(): Promise<Snapshot> {
    return (this.polling ??= this.poll().finally(() => (this.polling = undefined)));
  }

  private async poll(): Promise<Snapshot> {
    const { batch, signal } = this;
    await pause(Math.min(POLL.longestMs, POLL.firstMs + this.polls++ * POLL.stepMs), signal);
    // Livy first: a result that was written before the batch ended is then sure to be in the listing.
    const [asked] = await Promise.allSettled([this.livy.state(batch.name, signal)]);
    const listing = await this.hdfs.list(batch.dir, { signal });
    const files = new Map(listing.map((file) => [file.name, file]));
    const livy = asked.status === 'fulfilled' ? asked.value : undefined;

    this.noteSigns(files.get(HEARTBEAT), livy);
    const isSilent = performance.now() - this.lastSign > SILENCE_MS;
    // While the driver beats, Livy may be away.
    if (asked.status === 'rejected' && (isSilent || !isTransient(asked.reason))) throw asked.reason;
    const isUnknown = asked.status === 'fulfilled' && livy === undefined;
    const started = this.heartbeat > 0;
    const isQueued = !started && livy?.state === 'starting' && (await this.isQueued());
    return { files, started, livy, isQueued, isUnknown, isSilent };
  }

  /** Only the log says so, and that is too long to read at each poll. */
  private async isQueued(): Promise<boolean> {
    if (performance.now() - this.queue.askedAt > QUEUE_POLL_MS) {
      const log = await this.livy.log(this.batch.name, this.signal).catch(() => []);
      this.queue = { isQueued: waitsInQueue(log), askedAt: performance.now() };
    }
    return this.queue.isQueued;
  }

  private noteSigns(heartbeat: FileStatus | undefined, livy: BatchState | undefined): void {
    const hasBeaten = heartbeat !== undefined && heartbeat.modified !== this.heartbeat;
    if (hasBeaten) this.heartbeat = heartbeat.modified;
    if (hasBeaten || livy) this.lastSign = performance.now();
  }
}
