import { quoteTable } from '../../sql/quote.js';
import { nameOf, tokenize } from '../../sql/tokenize.js';
import { listNames, readSegments } from '../catalog.js';
import { unlessDamaged } from '../document.js';
import type { Lock } from '../lock.js';
import type { Sql } from '../sql.js';
import type { Warehouse } from '../warehouse.js';
import { emptyState, namesInUse } from './state.js';
import { indexPath, readCopy } from './read-state.js';
import { StateWriter } from './state-writer.js';

export interface StateRepair {
  /** `sound`: the state needed nothing. Otherwise, where the new state came from. */
  state: 'sound' | 'backup' | 'empty';
  /** Segments that no version lists. They are kept until `release`. */
  preserved: string[];
  /** Segments that the next run will delete. */
  released: string[];
}

export interface RepairOptions {
  release: boolean;
  /** Those whose views may read a preserved segment. */
  databases: Iterable<string>;
}

export async function repairState(
  warehouse: Warehouse,
  lock: Lock,
  options: RepairOptions,
): Promise<StateRepair> {
  const sound = await unlessDamaged(readCopy(warehouse, 'main', lock.signal));
  if (!sound) return restore(warehouse, lock);

  const { preserved } = sound.state;
  const sql = warehouse.sql({ signal: lock.signal });
  const databases = [...options.databases].map((name) => warehouse.namespace.database(name));
  if (!options.release || preserved.length === 0 || (await isAnyRead(sql, databases, new Set(preserved))))
    return { state: 'sound', preserved, released: [] };
  const writer = new StateWriter(warehouse, lock, sound);
  writer.preserve([]);
  await writer.save();
  return { state: 'sound', preserved: [], released: preserved };
}

async function restore(warehouse: Warehouse, lock: Lock): Promise<StateRepair> {
  const backup = await unlessDamaged(readCopy(warehouse, 'backup', lock.signal));
  const writer = new StateWriter(warehouse, lock, { state: backup?.state ?? emptyState() });
  const { segmentDirs, segmentTables } = await readSegments(warehouse, lock.signal);
  const found = new Set([...segmentDirs, ...segmentTables]);
  const used = namesInUse(writer.state);
  const unknown = [...found].filter((name) => !used.has(name));
  writer.preserve([...writer.state.preserved, ...unknown]);

  // The copy may be older than the views. Unknown segments call for a rebuild; without them, a switch is enough.
  for (const [name, { current }] of Object.entries(writer.state.nodes)) {
    if (unknown.length === 0) writer.update(name, { pending: current && true });
    else
      writer.update(name, { pending: undefined, staleReason: 'the state was restored from an older copy' });
  }
  const wasDamaged = await setAsideDamaged(warehouse, lock);
  await writer.save();

  const { preserved } = writer.state;
  if (backup) return { state: 'backup', preserved, released: [] };
  return { state: found.size > 0 || wasDamaged ? 'empty' : 'sound', preserved, released: [] };
}

async function setAsideDamaged(warehouse: Warehouse, lock: Lock): Promise<boolean> {
  const { signal } = lock;
  const damaged = await warehouse.hdfs.read(indexPath(warehouse), { signal });
  if (damaged)
    await warehouse.hdfs.write(warehouse.path(`state.damaged-${lock.now()}.json`), damaged, { signal });
  return damaged !== undefined;
}

/** Whether a view in these databases still reads one of the tables. */
async function isAnyRead(
  sql: Sql,
  databases: readonly string[],
  tables: ReadonlySet<string>,
): Promise<boolean> {
  for (const database of databases) {
    for (const view of (await listNames(sql, 'views', database)) ?? []) {
      const { rows } = await sql.query(`show create table ${quoteTable(`${database}.${view}`)}`);
      if (tokenize(String(rows[0]?.[0])).some((token) => tables.has(nameOf(token) ?? ''))) return true;
    }
  }
  return false;
}
