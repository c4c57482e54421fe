import { inspectMigratedTable } from '../../migrate/migrations.js';
import type { Target } from '../../migrate/target.js';
import type { State } from '../../warehouse/state/state.js';
import { stampOf } from '../../warehouse/version.js';
import { UNTRACKED } from './fingerprint.js';

export interface Stamped {
  /** Changes whenever the table's rows may have. */
  stamp: string;
  /** What its readers should be told, such as a folder of files that it does not read. */
  warning?: string;
}

export type Stamper = (table: string) => Promise<Stamped>;

/** A node's table is stamped as it is published at that moment, and any other table once. */
export function createStamper(warehouse: Target, state: State, signal: AbortSignal): Stamper {
  const others = new Map<string, ReturnType<typeof inspectMigratedTable>>();
  return async (table) => {
    const parent = warehouse.project.publishers.get(table);
    if (parent) {
      const version = state.nodes[parent.name]?.current;
      return { stamp: version ? stampOf(version) : 'unbuilt' };
    }
    const inspected = others.get(table) ?? inspectMigratedTable(warehouse, table, signal);
    others.set(table, inspected);
    const { stamp = UNTRACKED, warning } = await inspected;
    return { stamp, warning };
  };
}
