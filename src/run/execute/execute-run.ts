import { messageOf } from '../../errors.js';
import { applyMigrations, pendingMigrations } from '../../migrate/migrations.js';
import type { Node } from '../../nodes/node.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { ancestorFinder } from '../../project/graph.js';
import { databasesMadeBy } from '../../project/migration-outline.js';
import { createDatabases, readSegments } from '../../warehouse/catalog.js';
import type { NodeRecord, RunRecord } from '../../warehouse/history.js';
import type { LazyLock } from '../../warehouse/lock.js';
import { sweep } from '../../warehouse/sweep.js';
import type { Version } from '../../warehouse/version.js';
import { deferredResult, type Deferral } from '../defer/deferral.js';
import { openPublisher } from '../open-publisher.js';
import { Planner } from '../plan/planner.js';
import type { NodeResult, RunOptions } from '../result.js';
import { Obstacles, waitFor } from './obstacles.js';
import { runNode, type Trace } from './run-node.js';
import type { Run } from './run.js';
import { walkGraph } from './walk-graph.js';

/** A run's options, with what `defer` has come to. */
export type ExecuteOptions = RunOptions & { deferral?: Deferral };

/** Does a run's work, and fills in its record as it goes. */
export async function executeRun(
  warehouse: ProjectWarehouse<Node>,
  lock: LazyLock,
  nodes: readonly Node[],
  options: ExecuteOptions,
  record: RunRecord,
): Promise<NodeResult[]> {
  const pending = options.deferral?.hasMigrations
    ? Promise.resolve([])
    : pendingMigrations(warehouse, lock.signal);
  // The ledger is read beside the state, and its failure waits until a committed publish has been finished.
  pending.catch(() => undefined);
  const run = await openRun(warehouse, lock, options, record.run);
  try {
    // A paused holder could still finish its builds, so their tables go before anything else is done.
    if (lock.tookOver) await sweep(run, run.catalog, warehouse.project.settings);
    record.migrations = await migrate(run, (await pending).length > 0);
    const results = await refreshNodes(run, nodes, record);
    await cleanUp(run, record);
    return results;
  } catch (error) {
    await run.writer.close().catch(() => undefined);
    throw error;
  }
}

async function openRun(
  warehouse: ProjectWarehouse<Node>,
  lock: LazyLock,
  options: ExecuteOptions,
  id: string,
): Promise<Run> {
  const publisher = await openPublisher(warehouse, lock);
  const { writer, catalog } = publisher;
  const { deferral } = options;
  const publishedOf = (name: string): Version | undefined =>
    (deferral?.nodes.get(name) ?? writer.node(name)).current;
  const hasNoData = (name: string): boolean => publishedOf(name)?.noData !== undefined;
  const withoutData = ancestorFinder(warehouse.project, hasNoData, 1);
  return {
    ...publisher,
    warehouse,
    id,
    planner: new Planner(warehouse, writer.state, catalog, lock.signal, deferral),
    options,
    deferral,
    publishedOf,
    ancestorWithoutData: (name) => withoutData(name)[0],
    heldUp: new Map(),
    emit: options.onEvent ?? (() => undefined),
  };
}

/** A database that a migration creates is left for that migration, which may give it a location. */
async function migrate({ warehouse, lock, catalog, emit }: Run, hasPending: boolean): Promise<string[]> {
  const { project, namespace } = warehouse;
  if (!hasPending && catalog.missingDatabases.size === 0) return [];

  await lock.take();
  const sql = warehouse.sql({ signal: lock.signal });
  const migrated = new Set(databasesMadeBy(project.migrations).map((name) => namespace.database(name)));
  const before = [...catalog.missingDatabases].filter((name) => !migrated.has(name));
  const after = [...catalog.missingDatabases].filter((name) => migrated.has(name));

  await createDatabases(sql, namespace, before);
  const applied = hasPending
    ? await applyMigrations(warehouse, lock, (text) => emit({ type: 'notice', text }))
    : [];
  await createDatabases(sql, namespace, after);
  return applied;
}

async function refreshNodes(run: Run, nodes: readonly Node[], record: RunRecord): Promise<NodeResult[]> {
  const { project } = run.warehouse;
  const results = new Map<string, NodeResult>();
  const obstacles = new Obstacles(run);

  run.emit({ type: 'start', run: run.id, nodes: nodes.map(({ name }) => name) });
  await walkGraph(project, nodes, run.options.threads ?? project.settings.threads, async (node) => {
    run.lock.signal.throwIfAborted();
    const trace: Trace = { statements: [], log: [] };
    const start = Math.round(run.lock.now() - Date.parse(record.startedAt)) / 1000;
    const result = leftAlone(node, run, obstacles) ?? (await runNode(node, run, trace));
    results.set(node.name, result);
    obstacles.record(result);
    record.nodes.push({ ...toRecord(result, trace), start });
    run.emit({ type: 'node-end', result });
  });
  return nodes.flatMap(({ name }) => results.get(name) ?? []);
}

function leftAlone(node: Node, run: Run, obstacles: Obstacles): NodeResult | undefined {
  const { name, kind } = node;
  const deferred = run.deferral?.nodes.get(name);
  if (deferred) return deferredResult(node, deferred);
  const message = obstacles.before(node);
  if (message !== undefined) return { name, kind, status: 'blocked', rows: null, seconds: 0, message };
  const awaited = obstacles.awaitedBy(node);
  return awaited === undefined ? undefined : { name, kind, seconds: 0, ...waitFor({ run, node }, awaited) };
}

function toRecord(result: NodeResult, { statements, log }: Trace): NodeRecord {
  const { name, kind, status, rows, seconds, message, reason, partitions, warnings = [] } = result;
  return {
    name,
    kind,
    status,
    rows,
    seconds,
    message,
    reason,
    partitions,
    statements,
    log: [...log, ...warnings],
  };
}

/** What is published is already safe, so a failure here is a notice, and the next run tries again. */
async function cleanUp(run: Run, record: RunRecord): Promise<void> {
  const { warehouse, lock } = run;
  const warn = (error: unknown): void => {
    lock.signal.throwIfAborted();
    run.emit({ type: 'notice', text: `Could not clean up after the run: ${messageOf(error)}` });
  };
  const tidy = async (): Promise<void> => {
    const hasBuilt = record.nodes.some(({ statements }) => statements.length > 0);
    const found = hasBuilt ? await readSegments(warehouse, lock.signal) : run.catalog;
    await sweep(run, found, warehouse.project.settings);
  };
  await tidy().catch(warn);
  await run.writer.close().catch(warn);
}
