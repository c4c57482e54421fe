import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { withLock } from '../warehouse/lock.js';
import { repairState, type StateRepair } from '../warehouse/state/repair-state.js';

export interface Repair extends StateRepair {
  /** What was done to the records that nodes keep beside the state, such as a source's list of files. */
  manifests: string[];
}

/** Replaces damaged or lost state, and deletes nothing. `release` lets go of what an earlier repair preserved. */
export function repair(
  warehouse: ProjectWarehouse<Node>,
  { release = false, signal }: { release?: boolean; signal?: AbortSignal } = {},
): Promise<Repair> {
  const { nodes, databases } = warehouse.project;
  return withLock(warehouse, { command: 'repair', signal }, async (lock) => {
    const manifests: string[] = [];
    for (const node of nodes.values()) {
      const done = await node.repair?.(warehouse, lock.signal);
      if (done !== undefined) manifests.push(done);
    }
    return { ...(await repairState(warehouse, lock, { release, databases })), manifests };
  });
}
