import type { Node } from '../nodes/node.js';
import { repairManifest } from '../nodes/source/landing/repair-manifest.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { quoteTable } from '../sql/quote.js';
import { nameOf, tokenize } from '../sql/tokenize.js';
import { listNames, readSegments } from '../warehouse/catalog.js';
import { readDocument, unlessDamaged } from '../warehouse/document.js';
import { withLock, type Lock } from '../warehouse/lock.js';
import {
  BACKUP_FILE,
  emptyState,
  namesInUse,
  STATE_FILE,
  STATE_FORMAT,
  type State,
} from '../warehouse/state.js';

export interface Repair {
  /** `sound`: the state needed nothing. Otherwise, where the new state came from. */
  state: 'sound' | 'backup' | 'empty';
  /** Segments that no version lists. They are kept until `release`. */
  preserved: string[];
  /** Segments that the next run will delete. */
  released: string[];
  /** What was done to the sources' lists of files. */
  manifests: string[];
}

type StateRepair = Omit<Repair, 'manifests'>;

/** Replaces damaged or lost state, and deletes nothing. `release` lets go of what an earlier repair preserved. */
export function repair(
  warehouse: ProjectWarehouse<Node>,
  { release = false, signal }: { release?: boolean; signal?: AbortSignal } = {},
): Promise<Repair> {
  return withLock(warehouse, { command: 'repair', signal }, async (lock) => {
    const manifests: string[] = [];
    for (const { name, kind } of warehouse.project.nodes.values()) {
      const done = kind === 'source' ? await repairManifest(warehouse, name, lock.signal) : undefined;
      if (done !== undefined) manifests.push(done);
    }
    return { ...(await repairState(warehouse, lock, release)), manifests };
  });
}

async function repairState(
  warehouse: ProjectWarehouse<Node>,
  lock: Lock,
  release: boolean,
): Promise<StateRepair> {
  const sound = await readIfSound(warehouse, STATE_FILE, lock);
  if (!sound) return restore(warehouse, lock);
  const before = sound.preserved;
  if (release && before.length > 0 && !(await viewsRead(warehouse, lock, new Set(before)))) {
    sound.preserved = [];
    await lock.commit(warehouse.path(STATE_FILE), sound);
  }
  return {
    state: 'sound',
    preserved: sound.preserved,
    released: sound.preserved.length === 0 ? before : [],
  };
}

async function restore(warehouse: ProjectWarehouse<Node>, lock: Lock): Promise<StateRepair> {
  const { hdfs } = warehouse;
  const backup = await readIfSound(warehouse, BACKUP_FILE, lock);
  const state = backup ?? emptyState();
  const { segmentDirs, segmentTables } = await readSegments(warehouse, lock.signal);
  const used = namesInUse(state);
  const unknown = [...new Set([...segmentDirs, ...segmentTables])].filter((name) => !used.has(name));
  state.preserved = [...state.preserved, ...unknown];
  // The copy may be older than the views. Unknown segments call for a rebuild; without them, a switch is enough.
  for (const node of Object.values(state.nodes)) {
    if (unknown.length > 0) node.doubt = 'the state was restored from an older copy';
    node.pending = unknown.length === 0 && node.current !== undefined ? true : undefined;
  }
  const damaged = await hdfs.read(warehouse.path(STATE_FILE), { signal: lock.signal });
  if (damaged)
    await hdfs.write(warehouse.path(`state.damaged-${lock.now()}.json`), damaged, { signal: lock.signal });
  await lock.commit(warehouse.path(STATE_FILE), state);
  return {
    state: backup ? 'backup' : segmentDirs.size + segmentTables.size > 0 || damaged ? 'empty' : 'sound',
    preserved: state.preserved,
    released: [],
  };
}

function readIfSound(
  warehouse: ProjectWarehouse<Node>,
  file: string,
  lock: Lock,
): Promise<State | undefined> {
  return unlessDamaged(readDocument(warehouse.hdfs, warehouse.path(file), STATE_FORMAT, lock.signal));
}

/** Whether a view of the project still reads one of these tables. */
async function viewsRead(
  warehouse: ProjectWarehouse<Node>,
  { signal }: Lock,
  tables: ReadonlySet<string>,
): Promise<boolean> {
  const sql = warehouse.sql({ signal });
  for (const database of [...warehouse.project.databases].map((name) => warehouse.namespace.database(name))) {
    for (const view of (await listNames(sql, 'views', database)) ?? []) {
      const { rows } = await sql.query(`show create table ${quoteTable(`${database}.${view}`)}`);
      if (tokenize(String(rows[0]?.[0])).some((token) => tables.has(nameOf(token) ?? ''))) return true;
    }
  }
  return false;
}
