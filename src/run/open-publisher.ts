import { isTransient } from '../errors.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { databasesOf } from '../project/graph.js';
import { isIntact, readCatalog } from '../warehouse/catalog.js';
import type { Lock } from '../warehouse/lock.js';
import type { Publisher } from '../warehouse/publish.js';
import { rollForward } from '../warehouse/roll-forward.js';
import { StateWriter } from '../warehouse/state-writer.js';

/** Reads the state and the catalog under the lock, and finishes whatever an earlier command committed. */
export async function openPublisher(warehouse: ProjectWarehouse<Node>, lock: Lock): Promise<Publisher> {
  const [opened, read] = await Promise.allSettled([
    StateWriter.open(warehouse, lock),
    readCatalog(warehouse, databasesOf(warehouse.project), lock.signal),
  ]);
  if (opened.status === 'rejected') throw opened.reason;
  if (read.status === 'rejected') throw read.reason;
  const publisher = {
    warehouse,
    lock,
    writer: opened.value,
    catalog: read.value,
    nodes: warehouse.project.nodes,
    settings: warehouse.project.settings,
  };

  for (const [name, node] of Object.entries(publisher.writer.state.nodes)) {
    if (!node.pending || !node.current) continue;
    try {
      if (isIntact(publisher.catalog, node.current)) await rollForward(publisher, name, warehouse.sql());
    } catch (error) {
      // Any other failure is this node's alone, and its rebuild will report it.
      if (isTransient(error)) throw error;
    }
    if (node.pending) node.doubt = 'its last publish could not be finished';
  }
  return publisher;
}
