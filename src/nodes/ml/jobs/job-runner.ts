import { setMaxListeners } from 'node:events';
import pLimit from 'p-limit';
import { FarehouseError, isTransient } from '../../../errors.js';
import { createLivy, type Livy } from '../../../clients/livy/livy.js';
import type { ProjectWarehouse } from '../../../project-warehouse.js';
import { descendantsOf } from '../../../project/graph.js';
import { LockLostError } from '../../../warehouse/lock.js';
import { Batch, type Ending } from './batch.js';
import { batchFailure } from './batch-failure.js';
import type { Launch } from './launch.js';
import { findLeftovers, type Leftover } from './leftovers.js';
import type { Task, TaskResult } from './task.js';

export interface Job<T> {
  node: string;
  /** The same for the same work. A leftover task with this key is picked up instead of being submitted again. */
  key: string;
  launch: Launch;
  /** Called only when the task must be submitted. It may put files at `scratch`. */
  task: (scratch: string) => Promise<Task>;
  /** Takes what it wants of the task's output, which is deleted afterwards. */
  collect: (result: TaskResult, output: string) => Promise<T>;
  progress: (text: string) => void;
  log: (line: string) => void;
}

type Outcome<T> = { value: T } | Ending;

const MAX_SUBMISSIONS = 4;
const runners = new WeakMap<AbortSignal, JobRunner>();

/** Jobs with the same signal, which is that of the lock they run under, share Livy batches. */
export function runJob<T>(warehouse: ProjectWarehouse, signal: AbortSignal, job: Job<T>): Promise<T> {
  const runner = runners.get(signal) ?? new JobRunner(warehouse, signal);
  runners.set(signal, runner);
  return runner.run(job);
}

class JobRunner {
  private readonly livy: Livy;
  /** By launch settings: the batch that a new task joins. */
  private readonly open = new Map<string, Batch>();
  private readonly oneAtATime = pLimit(1);
  private leftovers: Promise<Map<string, Leftover>> | undefined;

  constructor(
    private readonly warehouse: ProjectWarehouse,
    private readonly signal: AbortSignal,
  ) {
    const { profile } = warehouse;
    if (profile.livy === undefined)
      throw new FarehouseError(
        `The profile \`${profile.name}\` has no \`livy\` URL. Add one, or run with \`--exclude kind:ml\`.`,
      );
    // Each of its many requests listens to the signal.
    setMaxListeners(0, signal);
    this.livy = createLivy({ ...profile, url: profile.livy });
  }

  async run<T>(job: Job<T>): Promise<T> {
    const resumed = await this.pickUpLeftover(job);
    return resumed ? resumed.value : this.submitUntilDone(job);
  }

  /** Undefined when no earlier run left this very task, or its batch ended without a result. */
  private async pickUpLeftover<T>(job: Job<T>): Promise<{ value: T } | undefined> {
    this.leftovers ??= findLeftovers(this.warehouse, this.livy, this.signal);
    const leftover = (await this.leftovers).get(job.node);
    if (!leftover) return undefined;
    const { batch, key } = leftover;
    if (key !== job.key) {
      await batch.withdraw(job.node);
      await this.leave(batch, job.node, { kill: true });
      return undefined;
    }
    job.log(`Picked up the Livy batch ${batch.name} of an earlier run.`);
    const outcome = await this.follow(batch, job);
    return 'value' in outcome ? outcome : undefined;
  }

  private async submitUntilDone<T>(job: Job<T>): Promise<T> {
    let isAlone = false;
    for (let submissions = 1; ; submissions++) {
      const batch: Batch = isAlone ? this.newBatch() : this.sharedBatch(job.launch);
      const submit = (): Promise<Outcome<T>> => this.follow(batch, job, { isNew: true });
      const outcome: Outcome<T> = await (isAlone ? this.oneAtATime(submit) : submit());
      if ('value' in outcome) return outcome.value;
      // A batch that ended well did so just before this task came. One that died may have died of another task.
      const missed = outcome.state === 'success';
      const isSuspect: boolean = outcome.state === 'dead' && outcome.started && batch.given > 1;
      if (submissions === MAX_SUBMISSIONS || !(missed || isSuspect))
        throw await batchFailure(this.livy, batch.name, outcome, this.signal);
      if (isSuspect) job.log(`The shared batch ${batch.name} died, so this node gets one of its own.`);
      isAlone ||= isSuspect;
    }
  }

  private async follow<T>(batch: Batch, job: Job<T>, { isNew = false } = {}): Promise<Outcome<T>> {
    const { node } = job;
    let result: TaskResult | Ending | undefined;
    let isWorthKeeping = false;
    batch.nodes.add(node);
    try {
      if (isNew) await this.addTask(batch, job);
      result = await batch.wait(node, job.progress);
      // Before its output is moved, so that no run can find a result whose files are gone.
      await batch.withdraw(node);
      if (result.status === 'ended') return result;
      return { value: await job.collect(result, `${batch.dir}/${node}`) };
    } catch (error) {
      // After an outage the next run picks the task up, as does whoever took the lock over.
      isWorthKeeping = this.signal.aborted
        ? this.signal.reason instanceof LockLostError
        : result === undefined && isTransient(error);
      if (!isWorthKeeping && result === undefined) await batch.withdraw(node).catch(() => undefined);
      throw error;
    } finally {
      // What cannot be deleted now is deleted by the next run that trains.
      if (!isWorthKeeping)
        await this.leave(batch, node, { kill: result === undefined }).catch(() => undefined);
    }
  }

  private async addTask<T>(batch: Batch, job: Job<T>): Promise<void> {
    const { node, key } = job;
    batch.given++;
    const task = await job.task(`${batch.dir}/${node}.input`);
    const dependants = descendantsOf(this.warehouse.project, node).size;
    await batch.add(node, { key, dependants, task }, job.launch);
    job.log(`Livy batch ${batch.name}`);
  }

  /** The last to leave clears up. Ctrl-C also ends the tasks of an earlier run that this one has not come to. */
  private async leave(batch: Batch, node: string, { kill }: { kill: boolean }): Promise<void> {
    batch.nodes.delete(node);
    if (batch.nodes.size === 0 || (kill && this.signal.aborted)) await batch.close({ kill });
  }

  private sharedBatch(launch: Launch): Batch {
    const settings = JSON.stringify(launch);
    const current = this.open.get(settings);
    const batch = current && !current.isOver ? current : this.newBatch();
    this.open.set(settings, batch);
    return batch;
  }

  private newBatch(): Batch {
    return new Batch(this.warehouse, this.livy, this.signal);
  }
}
