import { isTransient, messageOf } from '../errors.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { selectNodes } from '../project/select-nodes.js';
import { addRun, newRunRecord, pruneRuns, saveRun } from '../warehouse/history.js';
import { LockedError, withLazyLock, withLock, type LazyLock } from '../warehouse/lock.js';
import { withDeferral } from './defer/deferral.js';
import { dryRun } from './dry-run.js';
import { executeRun, type ExecuteOptions } from './execute/execute-run.js';
import { checkRange } from './partitions/published-partitions.js';
import { isOk, secondsSince, type RunOptions, type RunResult } from './result.js';

/** Applies pending migrations and builds what is stale. A failed node makes the result not ok; it does not throw. */
export async function runProject(
  warehouse: ProjectWarehouse<Node>,
  options: RunOptions = {},
): Promise<RunResult> {
  const nodes = selectNodes(warehouse.project, options.select, options.exclude);
  checkRange(options, nodes);
  for (const warning of warehouse.project.warnings)
    options.onEvent?.({ type: 'notice', text: `warning: ${warning}` });
  if (!options.defer) return runNodes(warehouse, nodes, options);
  const { force, signal = new AbortController().signal } = options;
  return withDeferral(warehouse, { forced: force ? nodes : [], signal }, (deferral) =>
    runNodes(warehouse, nodes, { ...options, deferral }),
  );
}

function runNodes(
  warehouse: ProjectWarehouse<Node>,
  nodes: Node[],
  options: ExecuteOptions,
): Promise<RunResult> {
  if (options.dryRun) return dryRun(warehouse, nodes, options);
  const { command = 'run', signal, force } = options;
  warehouse.renewSessions(signal);
  return (force ? withLock : withLazyLock)(warehouse, { command, signal }, (lock) =>
    recordRun(warehouse, lock, nodes, { ...options, command }),
  );
}

/** The run and its record. That is first written when the lock is taken, to show a run that is then killed. */
async function recordRun(
  warehouse: ProjectWarehouse<Node>,
  lock: LazyLock,
  nodes: Node[],
  options: ExecuteOptions & { command: string },
): Promise<RunResult> {
  const started = performance.now();
  const record = newRunRecord(options.command, lock.now());
  const opening = lock.whenTaken.then(() => saveRun(warehouse, lock, record)).catch(() => undefined);
  const pruning = pruneRuns(warehouse, lock.signal).catch(() => undefined);
  // History is worth less than the outcome, which a failure to write it must not hide.
  const warn = (error: unknown): void => {
    if (record.error === undefined)
      options.onEvent?.({ type: 'notice', text: `Could not record the run: ${messageOf(error)}` });
  };
  try {
    const results = await executeRun(warehouse, lock, nodes, options, record).catch(
      async (error: unknown) => {
        // Without the lock, a fault may only be the sight of another command's work.
        if (!isTransient(error)) await lock.take();
        throw error;
      },
    );
    const ok = results.every(isOk);
    record.outcome = ok ? 'ok' : 'failed';
    const { run, migrations } = record;
    return { run, ok, seconds: secondsSince(started), migrations, nodes: results };
  } catch (error) {
    record.outcome = options.signal?.aborted ? 'stopped' : 'failed';
    record.error = messageOf(error);
    throw error;
  } finally {
    await Promise.all([pruning, lock.isTaken && opening]);
    record.seconds = secondsSince(started);
    if (lock.isTaken) await saveRun(warehouse, lock, record).catch(warn);
    else if (!(lock.signal.reason instanceof LockedError)) await addRun(warehouse, record).catch(warn);
  }
}
