import { hostname } from 'node:os';
import { messageOf } from '../errors.js';
import { applyMigrations } from '../migrate/migrations.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { ancestorsOf } from '../project/graph.js';
import { databasesMadeBy } from '../project/load-project.js';
import { selectNodes } from '../project/select-nodes.js';
import { createDatabases, readSegments } from '../warehouse/catalog.js';
import { newRunId, pruneRuns, saveRun, type RunRecord } from '../warehouse/history.js';
import { withLock, type Lock } from '../warehouse/lock.js';
import { sweep } from '../warehouse/sweep.js';
import { dryRun } from './dry-run.js';
import { openPublisher } from './open-publisher.js';
import { Planner } from './plan-node.js';
import { refreshNode, type Run, type Trace } from './refresh-node.js';
import { isOk, secondsSince, type NodeResult, type RunOptions, type RunResult } from './result.js';
import { walkGraph } from './walk-graph.js';

/** Applies pending migrations and builds what is stale. A failed node makes the result not ok; it does not throw. */
export async function runProject(
  warehouse: ProjectWarehouse<Node>,
  options: RunOptions = {},
): Promise<RunResult> {
  const nodes = selectNodes(warehouse.project, options.select, options.exclude);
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
  options: RunOptions & { command: string },
): Promise<RunResult> {
  const started = performance.now();
  const record: RunRecord = {
    format: 1,
    run: newRunId(lock.now()),
    command: options.command,
    host: hostname(),
    startedAt: new Date(lock.now()).toISOString(),
    seconds: 0,
    outcome: 'unfinished',
    migrations: [],
    nodes: [],
  };
  const notice = (text: string): void => options.onEvent?.({ type: 'notice', text });
  // History is worth less than the outcome, which a failure to write it must not hide.
  const warn = (error: unknown): void => notice(`Could not record the run: ${messageOf(error)}`);
  const opening = Promise.allSettled([saveRun(warehouse, lock, record), pruneRuns(warehouse, lock.signal)]);
  try {
    const results = await execute(warehouse, lock, nodes, options, record);
    const ok = results.every(isOk);
    record.outcome = ok ? 'ok' : 'failed';
    return {
      run: record.run,
      ok,
      seconds: secondsSince(started),
      migrations: record.migrations,
      nodes: results,
    };
  } catch (error) {
    record.outcome = options.signal?.aborted ? 'stopped' : 'failed';
    record.error = messageOf(error);
    throw error;
  } finally {
    await opening;
    record.seconds = secondsSince(started);
    await saveRun(warehouse, lock, record).catch(record.error === undefined ? warn : () => undefined);
  }
}

async function execute(
  warehouse: ProjectWarehouse<Node>,
  lock: Lock,
  nodes: Node[],
  options: RunOptions,
  record: RunRecord,
): Promise<NodeResult[]> {
  const { project } = warehouse;
  const publisher = await openPublisher(warehouse, lock);
  const { writer, catalog } = publisher;
  const planner = new Planner(warehouse, writer.state, catalog, lock.signal);
  const run: Run = {
    ...publisher,
    warehouse,
    id: record.run,
    planner,
    force: options.force ?? false,
    emit: options.onEvent ?? (() => undefined),
  };
  const results = new Map<string, NodeResult>();
  try {
    // A paused holder could still finish its builds, so their tables go before anything else is done.
    if (lock.tookOver) await sweep(run, catalog);
    record.migrations = await migrate(run);
    run.emit({ type: 'start', run: run.id, nodes: nodes.map(({ name }) => name) });
    await walkGraph(project, nodes, options.threads ?? project.settings.threads, async (node) => {
      lock.signal.throwIfAborted();
      const trace: Trace = { statements: [], log: [] };
      const result = blocked(node, run, results) ?? (await refreshNode(node, run, trace));
      results.set(node.name, result);
      const { name, kind, status, rows, seconds, message, reason, warnings = [] } = result;
      record.nodes.push({
        name,
        kind,
        status,
        rows,
        seconds,
        message,
        reason,
        ...trace,
        log: [...trace.log, ...warnings],
      });
      run.emit({ type: 'node-end', result });
    });
  } catch (error) {
    await writer.close().catch(() => undefined);
    throw error;
  }
  await cleanUp(
    run,
    record.nodes.some(({ statements }) => statements.length > 0),
  );
  return nodes.flatMap(({ name }) => results.get(name) ?? []);
}

/** A database that a migration creates is left for that migration, which may give it a location. */
async function migrate({ warehouse, lock, catalog, emit }: Run): Promise<string[]> {
  const sql = warehouse.sql({ signal: lock.signal });
  const later = new Set(
    databasesMadeBy(warehouse.project.migrations).map((name) => warehouse.namespace.database(name)),
  );
  const missing = [...catalog.missingDatabases];
  await createDatabases(
    sql,
    missing.filter((name) => !later.has(name)),
  );
  const applied = await applyMigrations(warehouse, lock, (text) => emit({ type: 'notice', text }));
  await createDatabases(
    sql,
    missing.filter((name) => later.has(name)),
  );
  return applied;
}

function blocked(
  node: Node,
  { warehouse: { project }, writer }: Run,
  results: ReadonlyMap<string, NodeResult>,
): NodeResult | undefined {
  const failed = [...ancestorsOf(project, node.name)].filter(
    (name) => results.get(name)?.status === 'failed',
  );
  const unbuilt = project.parents.get(node.name)?.find((name) => !writer.state.nodes[name]?.current);
  if (failed.length === 0 && unbuilt === undefined) return undefined;
  const message =
    failed.length > 0
      ? `${failed.join(', ')} failed`
      : `${unbuilt} has never been built. Run \`farehouse run +${node.name}\`.`;
  return { name: node.name, kind: node.kind, status: 'blocked', rows: null, seconds: 0, message };
}

/** What is published is already safe, so a failure here is a notice, and the next run tries again. */
async function cleanUp(run: Run, hasBuilt: boolean): Promise<void> {
  const warn = (error: unknown): void => {
    run.lock.signal.throwIfAborted();
    run.emit({ type: 'notice', text: `Could not clean up after the run: ${messageOf(error)}` });
  };
  const tidy = async (): Promise<void> =>
    sweep(run, hasBuilt ? await readSegments(run.warehouse, run.lock.signal) : run.catalog);
  await tidy().catch(warn);
  await run.writer.close().catch(warn);
}
