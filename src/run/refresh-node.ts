import { FarehouseError, isTransient, messageOf } from '../errors.js';
import type { BuildContext } from '../nodes/build.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { isIntact } from '../warehouse/catalog.js';
import type { NodeRecord } from '../warehouse/history.js';
import { checkOwners, publish, updateComment, type Publisher } from '../warehouse/publish.js';
import { createSegments } from '../warehouse/segments.js';
import { versionsOf } from '../warehouse/state.js';
import { rowsOf, type Version } from '../warehouse/version.js';
import { makeVersion } from './make-version.js';
import type { Plan, Planner } from './plan-node.js';
import { secondsSince, type NodeResult, type RunEvent } from './result.js';

/** What the nodes of one run share. */
export interface Run extends Publisher {
  warehouse: ProjectWarehouse<Node>;
  id: string;
  planner: Planner;
  force: boolean;
  emit: (event: RunEvent) => void;
}

export type Trace = Pick<NodeRecord, 'statements' | 'log'>;
type Outcome = Omit<NodeResult, 'name' | 'kind' | 'seconds'>;

const MAX_SQL_LENGTH = 20_000;
const MAX_LOG_LINES = 500;

/** Brings one node up to date. A failure is its result; only a stopped run throws. */
export async function refreshNode(node: Node, run: Run, trace: Trace): Promise<NodeResult> {
  const started = performance.now();
  const finish = (outcome: Outcome): NodeResult => {
    const { status, rows, message, ...rest } = outcome;
    return {
      name: node.name,
      kind: node.kind,
      status,
      rows,
      seconds: secondsSince(started),
      message,
      ...rest,
    };
  };
  const log = (text: string): void => {
    if (trace.log.push(text) > MAX_LOG_LINES) trace.log.shift();
    run.emit({ type: 'node-log', name: node.name, text });
  };
  try {
    return finish(await refresh(node, run, trace, log));
  } catch (error) {
    run.lock.signal.throwIfAborted();
    const isKnown = error instanceof FarehouseError;
    const detail = isKnown ? error.detail : error instanceof Error ? error.stack : undefined;
    if (detail !== undefined) log(detail.slice(0, MAX_SQL_LENGTH));
    const text = isKnown ? error.message : `Unexpected error: ${messageOf(error)}`;
    const message = text.includes(node.file.path) ? text : `${node.file.path}:1  ${text}`;
    run.writer.node(node.name).failure = { run: run.id, at: new Date().toISOString(), message };
    return finish({ status: 'failed', rows: null, message, transient: isTransient(error) || undefined });
  }
}

async function refresh(node: Node, run: Run, trace: Trace, log: (text: string) => void): Promise<Outcome> {
  const { warehouse, writer, lock } = run;
  const { signal } = lock;
  const state = writer.node(node.name);
  const onStatement = (sql: string, seconds: number): void => {
    trace.statements.push({ sql: sql.slice(0, MAX_SQL_LENGTH), seconds: Math.round(seconds * 1000) / 1000 });
    run.emit({ type: 'statement', name: node.name, sql, seconds });
  };
  // Without the signal: once a version is committed, Ctrl-C lets its views be switched.
  const ddl = warehouse.sql({ onStatement });

  await node.prepare?.({ warehouse, signal, log, versions: versionsOf(state), watch: true });
  const plan = await run.planner.plan(node);
  const reason = plan.reason ?? (run.force ? 'it was forced' : undefined);
  if (reason === undefined && state.current) {
    state.failure = undefined;
    await updateComment(run, node.name, ddl);
    const message = state.pinned === undefined ? null : 'rolled back';
    return describe(node, state.current, { status: 'unchanged', message });
  }

  if (plan.starved === undefined) run.emit({ type: 'node-start', name: node.name, reason: reason ?? '' });
  // Training takes minutes, in which `status` would show the last node's publish as unfinished.
  if (node.kind === 'ml' && plan.starved === undefined) await writer.save();
  const sql = warehouse.sql({ signal, spark: node.spark, onStatement });
  const { version, message, problem } = await makeVersion(
    node,
    plan,
    contextFor(node, plan, run, { sql, log }),
  );
  const owners = await checkOwners(warehouse, ddl, Object.keys(version.tables));
  signal.throwIfAborted();
  await publish(run, node.name, version, { sql: ddl, owners });

  // The version is out, so nothing from here on may fail the node.
  await updateComment(run, node.name, ddl).catch((error: unknown) =>
    log(`Could not set its comment: ${messageOf(error)}`),
  );
  const failed = version.audits
    .filter(({ passed }) => !passed)
    .map((audit) => `audit ${audit.name}: ${audit.message}`);
  const warnings = [...failed, ...version.notes];
  const outcome = {
    message: problem ?? message ?? null,
    reason,
    problem,
    warnings: warnings.length > 0 ? warnings : undefined,
  };
  return describe(node, version, { status: 'built', ...outcome });
}

function describe(node: Node, version: Version, outcome: Omit<Outcome, 'rows'>): Outcome {
  const rows = rowsOf(version.tables[node.tables[0] ?? '']);
  if (version.noData === undefined) return { ...outcome, rows };
  return { ...outcome, rows, status: 'no-data', message: outcome.problem ?? version.noData };
}

function contextFor(
  node: Node,
  plan: Plan,
  run: Run,
  { sql, log }: Pick<BuildContext, 'sql' | 'log'>,
): BuildContext {
  const { warehouse, writer, catalog } = run;
  const versionOf = (name: string): Version | undefined =>
    writer.state.nodes[warehouse.project.publishers.get(name)?.name ?? '']?.current;
  const current = versionOf(node.name);
  const previous = current && isIntact(catalog, current) ? current : undefined;
  return {
    warehouse,
    sql,
    segments: createSegments(warehouse, sql),
    signal: run.lock.signal,
    run: run.id,
    fingerprint: plan.fingerprint,
    force: run.force,
    observed: plan.observed,
    previous,
    sameDefinition: previous?.definition === plan.definition,
    inputs: plan.inputs,
    versionOf,
    progress: (text) => run.emit({ type: 'node-progress', name: node.name, text }),
    log,
  };
}
