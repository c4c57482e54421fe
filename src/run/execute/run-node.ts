import { concealEnv } from '../../env.js';
import { FarehouseError, isTransient, messageOf } from '../../errors.js';
import type { Node } from '../../nodes/node.js';
import type { NodeRecord } from '../../warehouse/history.js';
import type { LazyLock } from '../../warehouse/lock.js';
import { MANAGED_PARTITIONS } from '../../warehouse/partitions/stage.js';
import type { SparkSettings } from '../../warehouse/result-settings.js';
import { createSegments } from '../../warehouse/segments.js';
import type { Sql } from '../../warehouse/sql.js';
import { secondsSince, type NodeResult } from '../result.js';
import { refreshNode } from './refresh-node.js';
import type { NodeRun, Outcome, Run } from './run.js';

export type Trace = Pick<NodeRecord, 'statements' | 'log'>;

const MAX_SQL_LENGTH = 20_000;
const MAX_STATEMENTS = 500;
const MAX_LOG_LINES = 500;

/** Refreshes a node, and traces what it does. A failure is its result; only a stopped run throws. */
export async function runNode(node: Node, run: Run, trace: Trace): Promise<NodeResult> {
  const started = performance.now();
  const work = startWork(node, run, trace);
  const outcome = await refreshNode(work).catch((error: unknown) => recordFailure(work, error));
  const { status, rows, message, ...rest } = outcome;
  return { name: node.name, kind: node.kind, status, rows, seconds: secondsSince(started), message, ...rest };
}

function startWork(node: Node, run: Run, trace: Trace): NodeRun {
  const { name, spark } = node;
  const { warehouse, lock, emit } = run;
  const onStatement = (sent: string, seconds: number): void => {
    const sql = concealEnv(sent);
    const statement = { sql: sql.slice(0, MAX_SQL_LENGTH), seconds: Math.round(seconds * 1000) / 1000 };
    if (trace.statements.push(statement) > MAX_STATEMENTS) trace.statements.shift();
    emit({ type: 'statement', name, sql, seconds });
  };
  const sqlWith = (over: SparkSettings): Sql =>
    underLock(
      lock,
      warehouse.sql({ signal: lock.signal, spark: { ...spark, ...node.pinnedSpark, ...over }, onStatement }),
    );
  // A node may turn this off for its own build. Its audits and partitions need it.
  const sql = sqlWith(MANAGED_PARTITIONS in spark ? { [MANAGED_PARTITIONS]: 'true' } : {});
  return {
    run,
    node,
    sql,
    sqlWith,
    ddl: underLock(lock, warehouse.sql({ onStatement })),
    segments: createSegments(warehouse, sql),
    log(line) {
      const text = concealEnv(line);
      if (trace.log.push(text) > MAX_LOG_LINES) trace.log.shift();
      emit({ type: 'node-log', name, text });
    },
    progress: (text) => emit({ type: 'node-progress', name, text }),
  };
}

function underLock(lock: LazyLock, sql: Sql): Sql {
  return {
    execute: (statement) => lock.take().then(() => sql.execute(statement)),
    query: (statement) => lock.take().then(() => sql.query(statement)),
  };
}

async function recordFailure({ run, node, log }: NodeRun, error: unknown): Promise<Outcome> {
  run.lock.signal.throwIfAborted();
  // Without the lock, the failure may only be the sight of another command's work.
  await run.lock.take();
  const detail = detailOf(error);
  if (detail !== undefined) log(concealEnv(detail).slice(0, MAX_SQL_LENGTH));
  const text = concealEnv(
    error instanceof FarehouseError ? error.message : `Unexpected error: ${messageOf(error)}`,
  );
  const message = text.includes(node.file.path) ? text : `${node.file.path}:1  ${text}`;
  run.writer.update(node.name, { failure: { run: run.id, at: new Date().toISOString(), message } });
  return { status: 'failed', rows: null, message, transient: isTransient(error) || undefined };
}

function detailOf(error: unknown): string | undefined {
  if (error instanceof FarehouseError) return error.detail;
  return error instanceof Error ? error.stack : undefined;
}
