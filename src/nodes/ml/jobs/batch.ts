import { randomBytes } from 'node:crypto';
import type { FileStatus } from '../../../clients/hdfs/hdfs.js';
import type { Livy } from '../../../clients/livy/livy.js';
import { readDriverOutput } from '../../../clients/livy/python-batch.js';
import { readDocument } from '../../../warehouse/document.js';
import type { Warehouse } from '../../../warehouse/warehouse.js';
import { counted } from '../../../wording.js';
import { BatchWatch, type Snapshot } from './batch-watch.js';
import type { Launch } from './launch.js';
import { resultFormat, type Task, type TaskResult } from './task.js';
import { uploadDriver } from './upload-driver.js';

/** The batch ended before the task had a result. */
export interface Ending {
  status: 'ended';
  /** Livy's last word on it, or `lost`. */
  state: string;
  /** Whether Spark had come up. */
  started: boolean;
  /** Read at once, since the batch's directory goes with its last task. */
  driverOutput?: string;
}

/** What a task's file holds. */
export interface TaskRecord {
  key: string;
  /** How many nodes wait for this one. */
  dependants: number;
  task: Task;
}

export const TASK_SUFFIX = '.task.json';
const CLEAN_UP_MS = 10_000;

/**
 * One Livy batch and its directory, which has its name. The driver runs each `<node>.task.json` that it finds there,
 * writes to `<node>/`, leaves `<node>.result.json`, and ends when no task is left. Those files are the truth: Livy
 * is only asked whether it is worth waiting for them.
 */
export class Batch {
  readonly dir: string;
  /** The nodes whose tasks are in it, and still wanted. */
  readonly nodes = new Set<string>();
  /** How many tasks it has ever been given. */
  given = 0;
  isOver = false;
  private submitted: Promise<void> | undefined;
  private readonly watch: BatchWatch;

  constructor(
    private readonly warehouse: Pick<Warehouse, 'hdfs' | 'path' | 'uri' | 'profile'>,
    private readonly livy: Livy,
    private readonly signal: AbortSignal,
    readonly name = `farehouse-${randomBytes(8).toString('hex')}`,
  ) {
    this.dir = warehouse.path('jobs', name);
    this.watch = new BatchWatch(warehouse.hdfs, livy, this, signal);
  }

  /** The task is on record before Livy hears of the batch, so a crash in between cannot lead to a second one. */
  async add(node: string, record: TaskRecord, launch: Launch): Promise<void> {
    const { hdfs } = this.warehouse;
    const { signal } = this;
    const path = this.taskPath(node);
    await hdfs.write(`${path}.draft`, JSON.stringify({ format: 1, ...record }), { signal });
    await hdfs.rename(`${path}.draft`, path, { signal });
    await (this.submitted ??= this.submit(launch));
  }

  async wait(node: string, progress: (text: string) => void): Promise<TaskResult | Ending> {
    const began = performance.now();
    let shown: FileStatus | undefined;
    for (;;) {
      const snapshot = await this.watch.next();
      const ending = this.endingIn(snapshot);
      if (ending) this.isOver = true;
      const result = await this.readResult(node, snapshot);
      if (result) return result;
      if (ending)
        return {
          ...ending,
          driverOutput: await readDriverOutput(this.warehouse.hdfs, this.dir, this.signal),
        };

      const note = snapshot.files.get(`${node}.progress.json`);
      if (note && note.modified !== shown?.modified) await this.showNote(note, progress);
      shown = note ?? shown;
      if (!shown) progress(describeWait(snapshot, performance.now() - began));
    }
  }

  /** No later run will pick this task up, and the driver will not begin it. */
  async withdraw(node: string): Promise<void> {
    await this.warehouse.hdfs.remove(this.taskPath(node));
  }

  /** Without the run's signal, since it also serves Ctrl-C. A driver that Livy has lost stops when its files go. */
  async close({ kill }: { kill: boolean }): Promise<void> {
    this.isOver = true;
    if (kill) await this.livy.kill(this.name, AbortSignal.timeout(CLEAN_UP_MS)).catch(() => undefined);
    await this.warehouse.hdfs.remove(this.dir, { signal: AbortSignal.timeout(CLEAN_UP_MS) });
  }

  private taskPath(node: string): string {
    return `${this.dir}/${node}${TASK_SUFFIX}`;
  }

  private async submit({ conf, options = {} }: Launch): Promise<void> {
    const { warehouse, signal } = this;
    const driver = await uploadDriver(warehouse.hdfs, `${this.dir}/driver`, signal);
    signal.throwIfAborted();
    // Without the signal, so that Ctrl-C knows whether there is a batch to kill.
    await this.livy.submit({
      name: this.name,
      file: warehouse.uri(driver.main),
      pyFiles: driver.modules.map((path) => warehouse.uri(path)),
      args: [warehouse.uri(this.dir), ...Object.entries(options).map(([name, value]) => `${name}=${value}`)],
      conf,
      queue: warehouse.profile.queue,
    });
  }

  private endingIn({ livy, started, isUnknown, isSilent }: Snapshot): Ending | undefined {
    if (livy) return livy.ended ? { status: 'ended', state: livy.state, started } : undefined;
    // An earlier command may have died between writing the task and submitting the batch.
    const wasNeverSent = isUnknown && !started && this.submitted === undefined;
    return isSilent || wasNeverSent ? { status: 'ended', state: 'lost', started } : undefined;
  }

  private async readResult(node: string, { files }: Snapshot): Promise<TaskResult | undefined> {
    const name = `${node}.result.json`;
    if (!files.has(name)) return undefined;
    return readDocument(this.warehouse.hdfs, `${this.dir}/${name}`, resultFormat, this.signal);
  }

  private async showNote({ name }: FileStatus, progress: (text: string) => void): Promise<void> {
    try {
      const bytes = await this.warehouse.hdfs.read(`${this.dir}/${name}`, { signal: this.signal });
      progress(String(JSON.parse(String(bytes))));
    } catch {
      // It may be replaced while it is read, and the next one will do.
    }
  }
}

/** What to show of a task that the driver has not begun. */
export function describeWait(
  { started, livy, isQueued }: Pick<Snapshot, 'started' | 'livy' | 'isQueued'>,
  waitedMs: number,
): string {
  if (started) return 'waiting for its turn';
  if (isQueued) return 'waiting for room in its YARN queue';
  const minutes = Math.floor(waitedMs / 60_000);
  if (minutes === 0 || !livy) return 'starting Spark';
  return `starting Spark: still \`${livy.state}\` in Livy after ${counted(minutes, 'minute')}. Is the queue full?`;
}
