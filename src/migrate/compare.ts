import { FarehouseError } from '../errors.js';
import type { Ledger, LedgerEntry } from './ledger.js';
import type { Migration } from './migration-file.js';

export interface MigrationStanding {
  version: number;
  file: string;
  /** `partial`: some statements have run. `unknown`: one was sent, and its answer was never recorded. */
  status:
    | 'applied'
    | 'pending'
    | 'partial'
    | 'failed'
    | 'unknown'
    | 'reverting'
    | 'edited'
    | 'missing'
    | 'out-of-order';
  /** How many statements of the section have succeeded. */
  done: number;
  /** Null when the file is missing. */
  statements: number | null;
  at: string | null;
  message: string | null;
}

const DRIFT = new Set<MigrationStanding['status']>(['edited', 'missing', 'out-of-order']);

/** Each file against the ledger, and each entry whose file is gone. */
export function compare(migrations: readonly Migration[], ledger: Ledger): MigrationStanding[] {
  const begun = ledger.migrations.filter(hasBegun);
  const missing = begun
    .filter(({ version }) => !migrations.some((migration) => migration.version === version))
    .map(({ version, file, done, at }): MigrationStanding => {
      const message = `${file} has run here, but the file is missing. Restore it, or run \`farehouse migrate repair\` to forget it.`;
      return { version, file, status: 'missing', done: done.length, statements: null, at, message };
    });
  const present = migrations.map((migration): MigrationStanding => {
    const entry = entryOf(ledger, migration);
    const [status, message] = judge(migration, entry, begun.at(-1));
    const { version, file, up, down = [] } = migration;
    const statements = (entry?.state === 'reverting' ? down : up).length;
    const done = entry?.done.length ?? 0;
    return { version, file: file.path, status, done, statements, at: entry?.at ?? null, message };
  });
  return [...missing, ...present].sort((a, b) => a.version - b.version);
}

export function refuseDrift(standings: readonly MigrationStanding[]): void {
  const drift = standings.filter(({ status }) => DRIFT.has(status));
  if (drift.length > 0) throw new FarehouseError(drift.map(({ message }) => message).join('\n'));
}

/** What `migrate` has to run. A last file with no statement yet is left for its author to write. */
export function pendingOf(migrations: readonly Migration[], ledger: Ledger): Migration[] {
  const standings = compare(migrations, ledger);
  refuseDrift(standings);
  const reverting = ledger.migrations.find(({ state }) => state === 'reverting');
  if (reverting)
    throw new FarehouseError(
      `${reverting.file} is half reverted. Finish that with \`farehouse migrate down\`.`,
    );
  const pending = migrations.filter((migration) => entryOf(ledger, migration)?.state !== 'applied');
  return pending.slice(0, pending.findLastIndex(({ up }) => up.length > 0) + 1);
}

export function entryOf(ledger: Ledger, { version }: Pick<Migration, 'version'>): LedgerEntry | undefined {
  return ledger.migrations.find((entry) => entry.version === version);
}

/** False when its first statement failed, which leaves nothing behind. */
export function hasBegun({ state, done, sent }: LedgerEntry): boolean {
  return state !== 'applying' || done.length > 0 || sent !== undefined;
}

function judge(
  { version, file: { path }, checksum, up, down = [] }: Migration,
  entry: LedgerEntry | undefined,
  latest: LedgerEntry | undefined,
): [MigrationStanding['status'], string | null] {
  if (!entry || !hasBegun(entry)) {
    if (latest && latest.version > version) {
      return [
        'out-of-order',
        `${path} is out of order: ${latest.file} has already run. Give it a higher number.`,
      ];
    }
    return entry?.failure === undefined ? ['pending', null] : ['failed', entry.failure];
  }
  const accept =
    'Undo the edit and put the change in a new migration, or accept it with `farehouse migrate repair`.';
  if (entry.state === 'applied') {
    return entry.checksum === checksum
      ? ['applied', null]
      : ['edited', `${path} was edited after it was applied. ${accept}`];
  }
  const statements = entry.state === 'reverting' ? down : up;
  const changed = entry.done.findIndex((done, index) => statements[index]?.checksum !== done);
  if (changed >= 0)
    return ['edited', `${path} was edited at statement ${changed + 1}, which has already run. ${accept}`];
  if (entry.sent) {
    const place = `${path}:${entry.sent.line}  Statement ${entry.done.length + 1}`;
    return ['unknown', `${place} was sent at ${entry.at}. It is still running, or its outcome is unknown.`];
  }
  if (entry.failure !== undefined) return ['failed', entry.failure];
  return [entry.state === 'reverting' ? 'reverting' : 'partial', null];
}
