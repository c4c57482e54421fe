import { isTransient } from '../errors.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { databasesOf } from '../project/graph.js';
import { isListed, readCatalog } from '../warehouse/catalog.js';
import type { Lock } from '../warehouse/lock.js';
import type { Publisher } from '../warehouse/publish.js';
import { rollForward } from '../warehouse/roll-forward.js';
import { StateWriter } from '../warehouse/state/state-writer.js';

/** Reads the state and the catalog under the lock, and finishes whatever an earlier command committed. */
export async function openPublisher<L extends Lock>(
  warehouse: ProjectWarehouse,
  lock: L,
): Promise<Publisher & { lock: L }> {
  const [opened, read] = await Promise.allSettled([
    StateWriter.open(warehouse, lock),
    readCatalog(warehouse, databasesOf(warehouse.project), lock.signal),
  ]);
  if (opened.status === 'rejected') throw opened.reason;
  if (read.status === 'rejected') throw read.reason;
  const publisher = { warehouse, lock, writer: opened.value, catalog: read.value };
  for (const name of Object.keys(publisher.writer.state.nodes)) await finishPublish(publisher, name);
  return publisher;
}

async function finishPublish(publisher: Publisher, name: string): Promise<void> {
  const { warehouse, lock, writer, catalog } = publisher;
  const { pending, current } = writer.node(name);
  if (!pending || !current) return;
  await lock.check();
  try {
    if (isListed(catalog, current)) await rollForward(publisher, name, warehouse.sql());
  } catch (error) {
    // Any other failure is this node's alone, and its rebuild will report it.
    if (isTransient(error)) throw error;
  }
  if (writer.node(name).pending)
    writer.update(name, { staleReason: 'its last publish could not be finished' });
}
