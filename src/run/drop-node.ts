import { UsageError } from '../errors.js';
import { scalingPath } from '../nodes/ml/scaling.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { suggest } from '../suggest.js';
import { quoteTable } from '../sql/quote.js';
import { checkOwner, ForeignTableError } from '../warehouse/catalog.js';
import { withLock } from '../warehouse/lock.js';
import { sweep } from '../warehouse/sweep.js';
import { openPublisher } from './open-publisher.js';

/** Deletes the views, versions and landed files of a node whose file has left the project. Returns the views. */
export function dropNode(
  warehouse: ProjectWarehouse<Node>,
  name: string,
  signal?: AbortSignal,
): Promise<string[]> {
  const { project, namespace } = warehouse;
  const node = project.nodes.get(name);
  if (node) throw new UsageError(`${name} is still in the project. Delete ${node.file.path} first.`);
  return withLock(warehouse, { command: `drop ${name}`, signal }, async (lock) => {
    const publisher = await openPublisher(warehouse, lock);
    const { nodes } = publisher.writer.state;
    const stored = Object.hasOwn(nodes, name) ? nodes[name] : undefined;
    if (!stored) throw new UsageError(`${name} is not published.${suggest(name, Object.keys(nodes))}`);

    const sql = warehouse.sql({ signal: lock.signal });
    const dropped: string[] = [];
    const study = scalingPath(warehouse, name);
    const studied = await warehouse.hdfs.stat(study, { signal: lock.signal });
    for (const table of [
      ...Object.keys(stored.current?.tables ?? {}),
      ...(studied ? [`${name}_scaling`] : []),
    ]) {
      const heir = project.publishers.get(table);
      if (heir && nodes[heir.name]?.current?.tables[table]) continue;
      const owner = await checkOwner(warehouse, sql, table).catch((error: unknown) => {
        if (!(error instanceof ForeignTableError)) throw error;
      });
      if (owner !== 'ours') continue;
      await sql.execute(`drop view ${quoteTable(namespace.table(table))}`);
      dropped.push(table);
    }
    for (const path of [study, warehouse.path('landing', name)])
      await warehouse.hdfs.remove(path, { signal: lock.signal });
    delete nodes[name];
    await sweep(publisher, publisher.catalog);
    await publisher.writer.close();
    return dropped;
  });
}
