import { FarehouseError } from '../errors.js';
import { pendingMigrations } from '../migrate/migrations.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { descendantsOf, nodeNamed } from '../project/graph.js';
import { mainTable } from '../project/node.js';
import type { Project } from '../project/project.js';
import { newRunRecord, saveRun, type NodeRecord, type RunRecord } from '../warehouse/history.js';
import { withLock, type LazyLock } from '../warehouse/lock.js';
import { checkOwners, publish, type Publisher } from '../warehouse/publish.js';
import { isIntact } from '../warehouse/segment-files.js';
import { previousOf } from '../warehouse/state/state.js';
import { isPartitioned, rowsOf, viewsOf, type Version } from '../warehouse/version.js';
import { openPublisher } from './open-publisher.js';
import { hasPeriodQueries } from './partitions/published-partitions.js';
import { fingerprintOf, OBSERVED } from './plan/fingerprint.js';
import { Planner } from './plan/planner.js';
import { isOk, type NodeResult } from './result.js';

export interface Rollback {
  name: string;
  rows: number;
  /** When the version that is published again was built. */
  builtAt: string;
  /** The exports of its tables, which were written again with it. */
  exports: NodeResult[];
  /** The nodes that read it, which the next run rebuilds. */
  stale: string[];
  /** Why the next run will build it again all the same, if it will. */
  rebuiltBecause?: string;
}

/** Publishes a node's previous version again. It stays until the node's fingerprint changes, or a forced run. */
export async function rollback(
  warehouse: ProjectWarehouse<Node>,
  given: string,
  signal?: AbortSignal,
): Promise<Rollback> {
  const node = nodeNamed(warehouse.project, given);
  const { name, kind } = node;
  requireOwnVersions(node, warehouse.project);
  const command = `rollback ${name}`;
  return withLock(warehouse, { command, signal }, async (lock) => {
    const publisher = await openPublisher(warehouse, lock);
    const planner = new Planner(warehouse, publisher.writer.state, publisher.catalog, lock.signal);
    const { current, target } = withPins(node, await findTarget(publisher, name));
    const pin = await pinFor(node, publisher, planner, { current, target });
    const sql = warehouse.sql();
    const owners = await checkOwners(warehouse, sql, viewsOf(target));

    await node.restore?.(target, { warehouse, signal: lock.signal, current });
    await publish(publisher, name, target, { sql, owners, pin });
    await publisher.writer.close();

    const { builtAt } = target;
    const rows = node.rowsOf?.(target) ?? rowsOf(target.tables[mainTable(node)]);
    const message = `rolled back to the version of ${builtAt}`;
    const record: NodeRecord = {
      name,
      kind,
      status: 'built',
      rows,
      seconds: 0,
      message,
      statements: [],
      log: [],
    };
    const run: RunRecord = { ...newRunRecord(command, lock.now()), outcome: 'ok', nodes: [record] };
    await saveRun(warehouse, lock, run);
    const { reason, volatile } = await planner.plan(node);
    const exports = await refreshMirrors(warehouse, publisher, node, run);
    const isDone = (reader: string): boolean =>
      exports.some((result) => result.name === reader && isOk(result));
    const stale = [...descendantsOf(warehouse.project, name)].filter((reader) => !isDone(reader));
    return {
      name,
      rows,
      builtAt,
      exports,
      stale,
      rebuiltBecause: hasPeriodQueries(node) ? volatile : reason,
    };
  });
}

/** Refuses a node that keeps no rows of its own, and says what to do instead. It touches no service. */
export function requireOwnVersions(node: Node, project: Project<Node>): void {
  const why = whyNoRollback(node, project);
  if (why !== undefined) throw new FarehouseError(`${node.name} cannot be rolled back. ${why}`);
}

function whyNoRollback({ name, mirrors, noRollback }: Node, project: Project<Node>): string | undefined {
  if (mirrors !== undefined) {
    const origin = project.publishers.get(mirrors);
    const cure =
      origin && origin.noRollback === undefined
        ? `\`farehouse rollback ${origin.name}\` takes both back.`
        : `Farehouse keeps no earlier rows of that. Put them back there, and run again.`;
    return `It holds whatever ${mirrors} holds. ${cure} To undo an edit to its own file, undo it there and run again.`;
  }
  if (noRollback === undefined) return undefined;
  const readers = [...project.nodes.values()]
    .filter((other) => project.parents.get(other.name)?.includes(name))
    .filter((other) => (other.mirrors ?? other.noRollback) === undefined);
  const names = readers.map((reader) => reader.name).join(', ');
  return readers.length > 0
    ? `${noRollback} Meanwhile you can roll back what reads it: ${names}.`
    : noRollback;
}

/** Wrong rows that were handed on must not wait for a run. Only a run applies migrations, so these wait for pending ones. */
async function refreshMirrors(
  warehouse: ProjectWarehouse<Node>,
  { writer, lock }: Publisher & { lock: LazyLock },
  { tables }: Node,
  run: RunRecord,
): Promise<NodeResult[]> {
  const mirrors = [...warehouse.project.nodes.values()].filter(
    ({ name, mirrors }) => mirrors !== undefined && tables.includes(mirrors) && writer.node(name).current,
  );
  if (mirrors.length === 0 || (await pendingMigrations(warehouse, lock.signal)).length > 0) return [];
  const { executeRun } = await import('./execute/execute-run.js');
  const results = await executeRun(warehouse, lock, mirrors, {}, run);
  await saveRun(warehouse, lock, { ...run, outcome: results.every(isOk) ? 'ok' : 'failed' });
  return results;
}

interface Versions {
  current: Version;
  target: Version;
}

async function findTarget({ warehouse, writer, catalog, lock }: Publisher, name: string): Promise<Versions> {
  const { current } = writer.node(name);
  const previous = previousOf(writer.node(name))?.version;
  if (!current || !previous) throw new FarehouseError(`${name} has no earlier version to go back to.`);
  if (!(await isIntact(warehouse, catalog, previous, lock.signal)))
    throw new FarehouseError(`Files of the previous version of ${name} are missing.`);

  // Tables that only the newer version has become empty, so that no view outlives its segments.
  const tables = { ...previous.tables };
  for (const [table, { columns }] of Object.entries(current.tables))
    tables[table] ??= { columns, segments: [] };
  return { current, target: { ...previous, tables } };
}

/** Each period that the rollback changes stays as it then is, until its own fingerprint changes. */
function withPins(node: Node, { current, target }: Versions): Versions {
  const name = mainTable(node);
  const undone = current.tables[name];
  const restored = target.tables[name];
  if (!hasPeriodQueries(node) || !undone || !restored || !isPartitioned(undone) || !isPartitioned(restored))
    return { current, target };
  const kept = new Set(restored.segments.map(({ id }) => id));
  const changed = undone.segments.filter(({ id }) => !kept.has(id));
  const fingerprints = changed.map(({ partition }) => [partition.period, partition.fingerprint] as const);
  const pins = { ...Object.fromEntries(fingerprints), ...undone.layout.pins };
  const table = { ...restored, layout: { ...restored.layout, pins } };
  return { current, target: { ...target, tables: { ...target.tables, [name]: table } } };
}

/** The fingerprint of the work that is being undone, so that the next run does not simply do it again. */
async function pinFor(
  node: Node,
  { writer }: Publisher,
  planner: Planner,
  { current, target }: Versions,
): Promise<string> {
  const { pinned } = writer.node(node.name);
  const { basis, isPinned, sameDefinition } = await planner.plan(node);
  const isEdited = !isPinned && (!sameDefinition || pinned !== undefined);
  if (isEdited) return pinned ?? current.fingerprint;
  const inputs = { ...(isPinned ? basis.inputs : current.inputs) };
  // What `restore` puts back is observed again.
  if (node.restore && target.inputs[OBSERVED] !== undefined) inputs[OBSERVED] = target.inputs[OBSERVED];
  return fingerprintOf({ ...basis, inputs });
}
