import { isTransient } from '../errors.js';
import { isIntact, readCatalog } from '../warehouse/catalog.js';
import type { Lock } from '../warehouse/lock.js';
import type { Publisher } from '../warehouse/publish.js';
import { rollForward } from '../warehouse/roll-forward.js';
import { StateWriter } from '../warehouse/state-writer.js';
import type { Warehouse } from '../warehouse/warehouse.js';

/** Reads the state and the catalog under the lock, and finishes whatever an earlier command committed. */
export async function openPublisher(warehouse: Warehouse, lock: Lock): Promise<Publisher> {
  const [opened, read] = await Promise.allSettled([
    StateWriter.open(warehouse, lock),
    readCatalog(warehouse, lock.signal),
  ]);
  if (opened.status === 'rejected') throw opened.reason;
  if (read.status === 'rejected') throw read.reason;
  const publisher = { warehouse, lock, writer: opened.value, catalog: read.value };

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
