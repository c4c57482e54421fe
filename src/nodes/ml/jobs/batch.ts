import { randomBytes } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { FarehouseError, isTransient } from '../../../errors.js';
import type { FileStatus } from '../../../clients/hdfs/hdfs.js';
import { explainLog } from '../../../clients/livy/explain-log.js';
import type { BatchState, Livy } from '../../../clients/livy/livy.js';
import { packageFile } from '../../../package-file.js';
import type { ProjectWarehouse } from '../../../project-warehouse.js';
import { descendantsOf } from '../../../project/graph.js';
import { readDocument } from '../../../warehouse/document.js';
import type { Launch } from './launch.js';
import { resultFormat, type Task, type TaskResult } from './task.js';

/** The batch ended before the task had a result. */
export interface Ending {
  status: 'ended';
  /** Livy's last word on it, or `lost`. */
  state: string;
  /** Whether Spark had come up. */
  started: boolean;
}

interface Look {
  files: Map<string, FileStatus>;
  ending?: Ending;
}

export const TASK_SUFFIX = '.task.json';
const HEARTBEAT = 'heartbeat';
/** The driver beats every two seconds. */
const SILENCE_MS = 30_000;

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
  private looking: Promise<Look> | undefined;
  private looks = 0;
  private beat = { modified: 0, seenAt: performance.now() };

  constructor(
    private readonly warehouse: ProjectWarehouse,
    private readonly livy: Livy,
    private readonly signal: AbortSignal,
    readonly name = `farehouse-${randomBytes(8).toString('hex')}`,
  ) {
    this.dir = warehouse.path('jobs', name);
  }

  /** The task is on record before Livy hears of the batch, so a crash in between cannot lead to a second one. */
  async add(node: string, key: string, task: Task, launch: Launch): Promise<void> {
    const { hdfs, project } = this.warehouse;
    const [path, { signal }] = [`${this.dir}/${node}${TASK_SUFFIX}`, this];
    const dependants = descendantsOf(project, node).size;
    await hdfs.write(`${path}.draft`, JSON.stringify({ format: 1, key, dependants, task }), { signal });
    await hdfs.rename(`${path}.draft`, path, { signal });
    await (this.submitted ??= this.submit(launch));
  }

  async wait(node: string, progress: (text: string) => void): Promise<TaskResult | Ending> {
    const {
      warehouse: { hdfs },
      signal,
    } = this;
    for (let shown = 0; ;) {
      const { files, ending } = await (this.looking ??= this.look().finally(
        () => (this.looking = undefined),
      ));
      const name = `${node}.result.json`;
      const result =
        files.has(name) && (await readDocument(hdfs, `${this.dir}/${name}`, resultFormat, signal));
      if (result) return result;
      if (ending) return ending;
      const note = files.get(`${node}.progress.json`);
      if (!note && shown === 0) progress(files.has(HEARTBEAT) ? 'waiting for its turn' : 'starting Spark');
      if (!note || note.modified === shown) continue;
      shown = note.modified;
      // It may be replaced while it is read, and the next one will do.
      await hdfs
        .read(`${this.dir}/${note.name}`, { signal })
        .then((bytes) => progress(String(JSON.parse(String(bytes)))))
        .catch(() => undefined);
    }
  }

  async failure({ state }: Ending): Promise<FarehouseError> {
    const log = await this.livy.log(this.name, this.signal).catch(() => []);
    const cause = state === 'dead' || state === 'error' ? explainLog(log) : undefined;
    const what = state === 'lost' ? 'is unknown to Livy and has gone silent' : `ended as \`${state}\``;
    return new FarehouseError(
      cause ? `The Livy batch failed: ${cause}` : `The Livy batch ${this.name} ${what}, with no result.`,
      { detail: log.slice(-200).join('\n') || undefined, transient: cause === undefined },
    );
  }

  /** No later run will pick this task up, and the driver will not begin it. */
  async withdraw(node: string): Promise<void> {
    await this.warehouse.hdfs.remove(`${this.dir}/${node}${TASK_SUFFIX}`);
  }

  /** Without the run's signal, since it also serves Ctrl-C. A driver that Livy has lost stops when its files go. */
  async close({ kill }: { kill: boolean }): Promise<void> {
    this.isOver = true;
    const signal = AbortSignal.timeout(10_000);
    if (kill) await this.livy.kill(this.name, signal).catch(() => undefined);
    await this.warehouse.hdfs.remove(this.dir, { signal: AbortSignal.timeout(10_000) });
  }

  private async submit({ conf, options = {} }: Launch): Promise<void> {
    const { warehouse, signal } = this;
    const source = (...parts: string[]): string => packageFile('src', 'nodes', 'ml', 'driver', ...parts);
    const names = (await readdir(source())).filter((name) => name.endsWith('.py'));
    const path = (name: string): string => `${this.dir}/driver/${name}`;
    await Promise.all(
      names.map(async (name) => warehouse.hdfs.write(path(name), await readFile(source(name)), { signal })),
    );
    signal.throwIfAborted();
    // Without the signal, so that Ctrl-C knows whether there is a batch to kill.
    await this.livy.submit({
      name: this.name,
      file: warehouse.uri(path('main.py')),
      pyFiles: names.filter((name) => name !== 'main.py').map((name) => warehouse.uri(path(name))),
      args: [warehouse.uri(this.dir), ...Object.entries(options).map(([name, value]) => `${name}=${value}`)],
      conf,
      queue: warehouse.profile.queue,
    });
  }

  private async look(): Promise<Look> {
    const { signal } = this;
    await sleep(Math.min(2000, 150 + this.looks++ * 2), undefined, { signal }).catch(() =>
      signal.throwIfAborted(),
    );
    // Livy first: a result that was written before the batch ended is then sure to be in the listing.
    const [asked] = await Promise.allSettled([this.livy.state(this.name, signal)]);
    const listing = await this.warehouse.hdfs.list(this.dir, { signal });
    const files = new Map(listing.map((file) => [file.name, file]));
    const modified = files.get(HEARTBEAT)?.modified ?? this.beat.modified;
    const known: BatchState | undefined = asked.status === 'fulfilled' ? asked.value : undefined;
    if (modified !== this.beat.modified || known) this.beat = { modified, seenAt: performance.now() };
    const isSilent = performance.now() - this.beat.seenAt > SILENCE_MS;
    const started = modified > 0;

    if (asked.status === 'rejected' && (isSilent || !isTransient(asked.reason))) throw asked.reason;
    const wasNeverSent = asked.status === 'fulfilled' && !started && this.submitted === undefined;
    const state = known ? known.ended && known.state : (isSilent || wasNeverSent) && 'lost';
    if (!state) return { files };
    this.isOver = true;
    return { files, ending: { status: 'ended', state, started } };
  }
}
