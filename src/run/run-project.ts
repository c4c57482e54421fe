import { messageOf } from '../errors.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { selectNodes } from '../project/select-nodes.js';
import { newRunRecord, pruneRuns, saveRun } from '../warehouse/history.js';
import { withLock, type Lock } from '../warehouse/lock.js';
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
  const { command = 'run', signal } = options;
  warehouse.renewSessions(signal);
  return withLock(warehouse, { command, signal }, (lock) =>
    recordRun(warehouse, lock, nodes, { ...options, command }),
  );
}

/** The run, between two writes of its record: the first one shows a run that is killed. */
async function recordRun(
  warehouse: ProjectWarehouse<Node>,
  lock: Lock,
  nodes: Node[],
  options: ExecuteOptions & { command: string },
): Promise<RunResult> {
  const started = performance.now();
  const record = newRunRecord(options.command, lock.now());
  const opening = Promise.allSettled([saveRun(warehouse, lock, record), pruneRuns(warehouse, lock.signal)]);
  // History is worth less than the outcome, which a failure to write it must not hide.
  const warn = (error: unknown): void => {
    if (record.error === undefined)
      options.onEvent?.({ type: 'notice', text: `Could not record the run: ${messageOf(error)}` });
  };
  try {
    const results = await executeRun(warehouse, lock, nodes, options, record);
    const ok = results.every(isOk);
    record.outcome = ok ? 'ok' : 'failed';
    const { run, migrations } = record;
    return { run, ok, seconds: secondsSince(started), migrations, nodes: results };
  } catch (error) {
    record.outcome = options.signal?.aborted ? 'stopped' : 'failed';
    record.error = messageOf(error);
    throw error;
  } finally {
    await opening;
    record.seconds = secondsSince(started);
    await saveRun(warehouse, lock, record).catch(warn);
  }
}
