import type { Livy } from '../../../clients/livy/livy.js';
import type { ProjectWarehouse } from '../../../project-warehouse.js';
import { readDocument, unlessDamaged } from '../../../warehouse/document.js';
import { Batch, TASK_SUFFIX } from './batch.js';
import { taskFormat } from './task.js';

/** A task that an earlier command submitted and never collected. */
export interface Leftover {
  batch: Batch;
  key: string;
}

const KEPT_MS = 7 * 24 * 3600_000;

/** By node. Ends the batches that nobody can want any more, so that at most one task for each node lies about. */
export async function findLeftovers(
  warehouse: ProjectWarehouse,
  livy: Livy,
  signal: AbortSignal,
): Promise<Map<string, Leftover>> {
  const { hdfs, project } = warehouse;
  const found = new Map<string, Leftover>();
  for (const { name } of await hdfs.list(warehouse.path('jobs'), { signal })) {
    const batch = new Batch(warehouse, livy, signal, name);
    for (const file of await hdfs.list(batch.dir, { signal })) {
      const node = file.name.slice(0, -TASK_SUFFIX.length);
      const isWanted = project.nodes.has(node) && !found.has(node) && Date.now() - file.modified < KEPT_MS;
      if (!file.name.endsWith(TASK_SUFFIX) || !isWanted) continue;
      const task = await unlessDamaged(readDocument(hdfs, `${batch.dir}/${file.name}`, taskFormat, signal));
      if (!task) continue;
      batch.nodes.add(node);
      found.set(node, { batch, key: task.key });
    }
    if (batch.nodes.size === 0) await batch.close({ kill: true });
  }
  return found;
}
