import { migratedTableStamp } from '../../migrate/migrations.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import type { State } from '../../warehouse/state.js';
import { stampOf } from '../../warehouse/version.js';
import { UNTRACKED } from './fingerprint.js';

/** Gives a table's stamp, which changes whenever its rows may have. */
export type Stamper = (table: string) => Promise<string>;

/** A node's table is stamped as it is published at that moment, and any other table once. */
export function createStamper(warehouse: ProjectWarehouse, state: State, signal: AbortSignal): Stamper {
  const others = new Map<string, Promise<string | undefined>>();
  return async (table) => {
    const parent = warehouse.project.publishers.get(table);
    if (parent) {
      const version = state.nodes[parent.name]?.current;
      return version ? stampOf(version) : 'unbuilt';
    }
    const stamp = others.get(table) ?? migratedTableStamp(warehouse, table, signal);
    others.set(table, stamp);
    return (await stamp) ?? UNTRACKED;
  };
}
