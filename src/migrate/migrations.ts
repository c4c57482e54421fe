import type { ProjectWarehouse } from '../project-warehouse.js';
import type { Project } from '../project/project.js';
import type { Lock } from '../warehouse/lock.js';
import { pendingOf } from './compare.js';
import { readLedger, type Ledger } from './ledger.js';
import { readMigrations, type Migration } from './migration-file.js';

/** One read of the ledger serves a whole command, which is known by its signal. */
const lastRead = new WeakMap<ProjectWarehouse, { signal: AbortSignal; ledger: Promise<Ledger> }>();

/** Checks the files' names, variables and statements. It touches no service. */
export function validateMigrations(project: Project): void {
  readMigrations(project, '/');
}

export function migrationsOf(warehouse: ProjectWarehouse): Migration[] {
  return readMigrations(warehouse.project, warehouse.uri(warehouse.namespace.root));
}

/** The files that a run would apply. Throws when one is edited, missing or out of order. */
export async function pendingMigrations(warehouse: ProjectWarehouse, signal: AbortSignal): Promise<string[]> {
  const ledger = await readAnew(warehouse, signal);
  return pendingOf(migrationsOf(warehouse), ledger).map(({ file }) => file.path);
}

/** Applies what is pending, and returns those files. With nothing pending it costs one read. */
export async function applyMigrations(
  warehouse: ProjectWarehouse,
  lock: Lock,
  onProgress: (text: string) => void = () => undefined,
): Promise<string[]> {
  const ledger = await readAnew(warehouse, lock.signal);
  const pending = pendingOf(migrationsOf(warehouse), ledger);
  if (pending.length === 0) return [];
  const { runSections } = await import('./run-sections.js');
  await runSections({ warehouse, lock, ledger, onProgress }, pending, 'up');
  return pending.map(({ file }) => file.path);
}

/** Changes whenever the table may have. Undefined when no migration made it, or its changes cannot be seen. */
export async function migratedTableStamp(
  warehouse: ProjectWarehouse,
  table: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const ledger = await ledgerFor(warehouse, signal);
  if (!ledger.tables[table]) return undefined;
  const { tableStamp } = await import('./table-stamp.js');
  return tableStamp(warehouse, ledger, table, signal);
}

/** Whether a migration made this table or view. */
export async function isMigrated(
  warehouse: ProjectWarehouse,
  table: string,
  signal: AbortSignal,
): Promise<boolean> {
  return Object.hasOwn((await ledgerFor(warehouse, signal)).tables, table);
}

function ledgerFor(warehouse: ProjectWarehouse, signal: AbortSignal): Promise<Ledger> {
  const last = lastRead.get(warehouse);
  return last?.signal === signal ? last.ledger : readAnew(warehouse, signal);
}

function readAnew(warehouse: ProjectWarehouse, signal: AbortSignal): Promise<Ledger> {
  const ledger = readLedger(warehouse, signal);
  lastRead.set(warehouse, { signal, ledger });
  return ledger;
}
