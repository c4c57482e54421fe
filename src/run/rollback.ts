import { hostname } from 'node:os';
import { FarehouseError, UsageError } from '../errors.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { descendantsOf, nodeNamed } from '../project/graph.js';
import type { Project } from '../project/project.js';
import { isIntact } from '../warehouse/catalog.js';
import { newRunId, saveRun } from '../warehouse/history.js';
import { withLock } from '../warehouse/lock.js';
import { checkOwners, publish } from '../warehouse/publish.js';
import { rowsOf } from '../warehouse/version.js';
import { openPublisher } from './open-publisher.js';

export interface Rollback {
  name: string;
  rows: number;
  /** When the version that is published again was built. */
  builtAt: string;
  /** The nodes that read it, which the next run rebuilds. */
  stale: string[];
}

export function nodeToRollBack(project: Project<Node>, name: string): Node {
  const node = nodeNamed(project, name);
  if (node.kind !== 'source') return node;
  throw new UsageError(
    `${node.name} is a source. Take a file back with \`farehouse unload ${node.name} FILE\`.`,
  );
}

/** Publishes a node's previous version again. It stays until the node's fingerprint changes, or a forced run. */
export async function rollback(
  warehouse: ProjectWarehouse<Node>,
  given: string,
  signal?: AbortSignal,
): Promise<Rollback> {
  const { name, kind, tables } = nodeToRollBack(warehouse.project, given);
  const command = `rollback ${name}`;
  return withLock(warehouse, { command, signal }, async (lock) => {
    const publisher = await openPublisher(warehouse, lock);
    const { current, earlier } = publisher.writer.node(name);
    const previous = earlier.find(({ rolledBack }) => !rolledBack)?.version;
    if (!previous) throw new FarehouseError(`${name} has no earlier version to go back to.`);
    if (!isIntact(publisher.catalog, previous))
      throw new FarehouseError(`Files of the previous version of ${name} are missing.`);

    // Tables that only the newer version has become empty, so that no view outlives its segments.
    const added = Object.entries(current?.tables ?? {}).map(([table, { columns }]) => [
      table,
      { columns, segments: [] },
    ]);
    const version = {
      ...previous,
      tables: { ...(Object.fromEntries(added) as typeof previous.tables), ...previous.tables },
    };
    const sql = warehouse.sql();
    const owners = await checkOwners(warehouse, sql, Object.keys(version.tables));
    await publish(publisher, name, version, { sql, owners, rollback: true });
    await publisher.writer.close();

    const { builtAt } = version;
    const rows = rowsOf(version.tables[tables[0] ?? '']);
    const message = `rolled back to the version of ${builtAt}`;
    await saveRun(warehouse, lock, {
      format: 1,
      run: newRunId(lock.now()),
      command,
      host: hostname(),
      startedAt: new Date(lock.now()).toISOString(),
      seconds: 0,
      outcome: 'ok',
      migrations: [],
      nodes: [{ name, kind, status: 'built', rows, seconds: 0, message, statements: [], log: [] }],
    });
    return { name, rows, builtAt, stale: [...descendantsOf(warehouse.project, name)] };
  });
}
