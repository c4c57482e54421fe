import type { Lock } from '../warehouse/lock.js';
import { pendingOf } from './compare.js';
import { readLedger, type Ledger } from './ledger.js';
import { readMigrations, type Migration } from './migration-file.js';
import type { TableStamp } from './table-stamp.js';
import type { MigratedProject, Target } from './target.js';

/** One read of the ledger serves a whole command, which is known by its signal. */
const lastRead = new WeakMap<Target, { signal: AbortSignal; ledger: Promise<Ledger> }>();

/** Checks the files' names, variables and statements. It touches no service. */
export function validateMigrations(project: MigratedProject): void {
  readMigrations(project, '/');
}

export function migrationsOf(warehouse: Pick<Target, 'project' | 'namespace' | 'uri'>): Migration[] {
  return readMigrations(warehouse.project, warehouse.uri(warehouse.namespace.root));
}

/** The files that a run would apply. Throws when one is edited, missing or out of order. */
export async function pendingMigrations(warehouse: Target, signal: AbortSignal): Promise<string[]> {
  const ledger = await readAnew(warehouse, signal);
  return pendingOf(migrationsOf(warehouse), ledger).map(({ file }) => file.path);
}

/** Applies what is pending, and returns those files. With nothing pending it costs one read. */
export async function applyMigrations(
  warehouse: Target,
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

/** What tells whether a table has changed. It has no stamp when no migration made it. */
export async function inspectMigratedTable(
  warehouse: Target,
  table: string,
  signal: AbortSignal,
): Promise<TableStamp> {
  const ledger = await ledgerFor(warehouse, signal);
  if (!ledger.tables[table]) return { stamp: undefined };
  const { tableStamp } = await import('./table-stamp.js');
  return tableStamp({ warehouse, ledger, signal }, table);
}

/** Whether a migration made this table or view. */
export async function isMigrated(warehouse: Target, table: string, signal: AbortSignal): Promise<boolean> {
  return Object.hasOwn((await ledgerFor(warehouse, signal)).tables, table);
}

/** The databases that did not exist until a migration created them, under the project's names. */
export async function databasesCreatedByMigrations(
  warehouse: Target,
  signal: AbortSignal,
): Promise<Set<string>> {
  const ledger = await ledgerFor(warehouse, signal);
  return new Set(ledger.databases);
}

function ledgerFor(warehouse: Target, signal: AbortSignal): Promise<Ledger> {
  const last = lastRead.get(warehouse);
  return last?.signal === signal ? last.ledger : readAnew(warehouse, signal);
}

function readAnew(warehouse: Target, signal: AbortSignal): Promise<Ledger> {
  const ledger = readLedger(warehouse, signal);
  lastRead.set(warehouse, { signal, ledger });
  return ledger;
}
