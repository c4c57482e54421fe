import { UsageError } from '../errors.js';
import { databasesMadeBy } from '../project/migration-outline.js';
import { createDatabases } from '../warehouse/catalog.js';
import { withLock } from '../warehouse/lock.js';
import { compare, entryOf, hasBegun, pendingOf, refuseDrift, type MigrationStanding } from './compare.js';
import { readLedger, type Ledger } from './ledger.js';
import { checkBounds } from './locations.js';
import type { Migration } from './migration-file.js';
import { migrationsOf } from './migrations.js';
import { runSections, type Direction } from './run-sections.js';
import type { Target } from './target.js';

export interface MigrateOptions {
  /** Up: stop after this number. Down: revert every migration above it, instead of the last one alone. */
  to?: number;
  dryRun?: boolean;
  signal?: AbortSignal;
  onProgress?: (text: string) => void;
}

export interface MigrationStep {
  file: string;
  /** Those that had not yet run, as the server is sent them, but with `${env:NAME}` in the place of its value. */
  statements: string[];
}

export async function migrationStatus(warehouse: Target, signal?: AbortSignal): Promise<MigrationStanding[]> {
  return compare(migrationsOf(warehouse), await readLedger(warehouse, signal));
}

/** Applies or reverts migrations, and returns what it ran. A dry run takes no lock and changes nothing. */
export async function migrate(
  warehouse: Target,
  direction: Direction,
  { to, dryRun, signal, onProgress = () => undefined }: MigrateOptions = {},
): Promise<MigrationStep[]> {
  const all = migrationsOf(warehouse);
  if (to && !all.some(({ version }) => version === to))
    throw new UsageError(`No migration has the number ${to}.`);
  const plan = (ledger: Ledger): { chosen: Migration[]; steps: MigrationStep[] } => {
    const chosen =
      direction === 'up'
        ? pendingOf(all, ledger).filter(({ version }) => version <= (to ?? Infinity))
        : revertible(all, ledger, to);
    return { chosen, steps: chosen.map((migration) => stepOf(warehouse, ledger, migration, direction)) };
  };
  if (dryRun) return plan(await readLedger(warehouse, signal)).steps;

  return withLock(
    warehouse,
    { command: direction === 'up' ? 'migrate' : 'migrate down', signal },
    async (lock) => {
      const ledger = await readLedger(warehouse, lock.signal);
      const { chosen, steps } = plan(ledger);
      if (chosen.length === 0) return [];
      const { project, namespace } = warehouse;
      const made = databasesMadeBy(project.migrations);
      const folders = [...project.databases].filter((name) => !made.includes(name));
      await createDatabases(
        warehouse.sql({ signal: lock.signal }),
        namespace,
        folders.map((name) => namespace.database(name)),
      );
      await runSections({ warehouse, lock, ledger, onProgress }, chosen, direction);
      return steps;
    },
  );
}

/** Newest first. Nothing is reverted unless all of them can be. */
function revertible(all: readonly Migration[], ledger: Ledger, to: number | undefined): Migration[] {
  const standings = compare(all, ledger);
  refuseDrift(standings.filter(({ status }) => status !== 'out-of-order'));
  const begun = all.filter((migration) => {
    const entry = entryOf(ledger, migration);
    return entry !== undefined && hasBegun(entry);
  });
  const chosen = to === undefined ? begun.slice(-1) : begun.filter(({ version }) => version > to);
  for (const migration of chosen) {
    const { path } = migration.file;
    const entry = entryOf(ledger, migration);
    if (migration.up.length > 0 && !migration.down?.length)
      throw new UsageError(
        `${path} has no way back. Add a line \`-- migrate:down\`, and below it the statements that undo it.`,
      );
    if (entry?.state === 'applying' && entry.sent)
      throw new UsageError(
        `${path} has a statement whose outcome is unknown. Settle it first with \`farehouse migrate\`.`,
      );
  }
  return chosen.reverse();
}

function stepOf(
  warehouse: Target,
  ledger: Ledger,
  migration: Migration,
  direction: Direction,
): MigrationStep {
  const entry = entryOf(ledger, migration);
  const underWay = direction === 'up' ? 'applying' : 'reverting';
  const done = entry?.state === underWay ? entry.done.length : 0;
  const left = (migration[direction] ?? []).filter(
    ({ number, effect }) => number > done || effect.kind === 'session',
  );
  for (const statement of left) checkBounds(warehouse, migration, statement);
  return {
    file: migration.file.path,
    statements: left.map(({ shown }) => shown.render(warehouse.namespace).text),
  };
}
