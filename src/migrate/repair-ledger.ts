import { FarehouseError, UsageError } from '../errors.js';
import { readDocument, unlessDamaged } from '../warehouse/document.js';
import { withLock, type Lock } from '../warehouse/lock.js';
import { compare, entryOf } from './compare.js';
import {
  emptyLedger,
  LEDGER_COPY,
  LEDGER_FILE,
  LEDGER_FORMAT,
  readLedger,
  saveLedger,
  type Ledger,
} from './ledger.js';
import type { Migration } from './migration-file.js';
import { migrationsOf } from './migrations.js';
import { trackOwnership } from './ownership.js';
import { trackTables } from './track-tables.js';
import type { Target } from './target.js';

export interface LedgerRepairOptions {
  /** What became of the statement whose outcome is unknown. */
  outcome?: 'done' | 'retry';
  /** Records the migrations up to this number as applied, without running them. */
  baseline?: number;
  dryRun?: boolean;
  signal?: AbortSignal;
}

export interface LedgerRepair {
  changes: string[];
  /** What is still wrong, and takes a decision. */
  problems: string[];
}

interface Repairing {
  warehouse: Target;
  lock: Lock;
  ledger: Ledger;
  migrations: Migration[];
  changes: string[];
}

/** Makes the ledger agree with what is. It changes no table. */
export function repairLedger(warehouse: Target, options: LedgerRepairOptions = {}): Promise<LedgerRepair> {
  const { outcome, baseline, dryRun, signal } = options;
  const migrations = migrationsOf(warehouse);
  if (baseline && !migrations.some(({ version }) => version === baseline))
    throw new UsageError(`No migration has the number ${baseline}.`);
  return withLock(warehouse, { command: 'migrate repair', signal }, async (lock) => {
    const sound = await unlessDamaged(readLedger(warehouse, lock.signal));
    const changes: string[] = [];
    const ledger = sound ?? (await recover(warehouse, lock, baseline, changes));
    const repairing = { warehouse, lock, ledger, migrations, changes };
    if (baseline !== undefined) await markApplied(repairing, baseline);
    if (outcome !== undefined) await settleByHand(repairing, outcome);
    if (sound && baseline === undefined && outcome === undefined) acceptFiles(repairing);
    if (changes.length > 0 && !dryRun) {
      if (!sound) await keepDamaged(warehouse, lock);
      await saveLedger(warehouse, lock, ledger);
    }
    const problems = compare(migrations, ledger).flatMap(({ status, message }) => {
      if (status === 'unknown') return `${message} Pass --done if it took effect, or --retry if it did not.`;
      return status === 'failed' ? [] : (message ?? []);
    });
    return { changes, problems };
  });
}

async function recover(
  warehouse: Target,
  lock: Lock,
  baseline: number | undefined,
  changes: string[],
): Promise<Ledger> {
  const copy = await unlessDamaged(
    readDocument(warehouse.hdfs, warehouse.path(LEDGER_COPY), LEDGER_FORMAT, lock.signal),
  );
  if (!copy && baseline === undefined) {
    throw new FarehouseError(
      'The migration ledger and its copy are both unusable. Run `farehouse migrate repair --baseline N`, where N is the last migration that has run, or 0.',
    );
  }
  changes.push(copy ? 'The ledger is restored from its copy.' : 'The ledger is started afresh.');
  return copy ?? emptyLedger();
}

async function keepDamaged(warehouse: Target, lock: Lock): Promise<void> {
  const { signal } = lock;
  const damaged = await warehouse.hdfs.read(warehouse.path(LEDGER_FILE), { signal });
  if (damaged)
    await warehouse.hdfs.write(warehouse.path(`ledger.damaged-${lock.now()}.json`), damaged, { signal });
}

async function markApplied(
  { warehouse, lock, ledger, migrations, changes }: Repairing,
  last: number,
): Promise<void> {
  const sql = warehouse.sql({ signal: lock.signal });
  for (const migration of migrations.filter(({ version }) => version <= last)) {
    const { version, file, checksum, up } = migration;
    if (entryOf(ledger, migration)?.state === 'applied') continue;
    for (const statement of up) await trackTables(warehouse, sql, ledger, statement);
    const done = up.map((statement) => statement.checksum);
    const at = new Date(lock.now()).toISOString();
    ledger.migrations = ledger.migrations.filter((entry) => entry.version !== version);
    ledger.migrations.push({ version, file: file.path, checksum, state: 'applied', done, at });
    changes.push(`${file.path} is recorded as applied, without being run.`);
  }
  ledger.migrations.sort((a, b) => a.version - b.version);
}

async function settleByHand(
  { warehouse, lock, ledger, migrations, changes }: Repairing,
  outcome: 'done' | 'retry',
): Promise<void> {
  const entry = ledger.migrations.find(
    ({ sent, failure }) => sent ?? (outcome === 'done' && failure !== undefined),
  );
  if (!entry) throw new UsageError('No statement has an unknown outcome.');
  const migration = migrations.find(({ version }) => version === entry.version);
  const statement = migration?.[entry.state === 'reverting' ? 'down' : 'up']?.[entry.done.length];
  if (!statement && outcome === 'done')
    throw new FarehouseError(
      `Statement ${entry.done.length + 1} of ${entry.file} is gone. Restore it first.`,
    );
  const verdict = outcome === 'done' ? 'is recorded as done' : 'will be sent again';
  changes.push(`Statement ${entry.done.length + 1} of ${entry.file} ${verdict}.`);
  if (statement && outcome === 'done') {
    trackOwnership(ledger, statement.effect);
    await trackTables(warehouse, warehouse.sql({ signal: lock.signal }), ledger, statement);
    entry.done.push(statement.checksum);
  }
  entry.sent = entry.failure = undefined;
}

function acceptFiles({ ledger, migrations, changes }: Repairing): void {
  for (const standing of compare(migrations, ledger)) {
    const entry = entryOf(ledger, standing);
    const migration = migrations.find(({ version }) => version === standing.version);
    if (entry && migration && standing.status === 'edited') {
      const section = (entry.state === 'reverting' ? migration.down : migration.up) ?? [];
      entry.checksum = migration.checksum;
      entry.done = section
        .slice(0, entry.state === 'applied' ? undefined : entry.done.length)
        .map(({ checksum }) => checksum);
      changes.push(`The edit of ${standing.file} is accepted. The edited statements are not run.`);
    } else if (entry && standing.status === 'missing') {
      // Forgetting a file that was only renumbered would run it a second time.
      const moved = migrations.find((other) => other.checksum === entry.checksum && !entryOf(ledger, other));
      changes.push(
        moved
          ? `${entry.file} is now known as ${moved.file.path}.`
          : `${entry.file} is forgotten. Its tables stay.`,
      );
      if (moved) Object.assign(entry, { version: moved.version, file: moved.file.path });
      else ledger.migrations.splice(ledger.migrations.indexOf(entry), 1);
    }
  }
  ledger.migrations.sort((a, b) => a.version - b.version);
}
