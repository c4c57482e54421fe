import { posix } from 'node:path';
import { FarehouseError, messageOf } from '../errors.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { describeAt } from '../project/source-file.js';
import { StatementError } from '../sql/statement-error.js';
import type { Lock } from '../warehouse/lock.js';
import type { Sql } from '../warehouse/sql.js';
import { entryOf } from './compare.js';
import { saveLedger, type Ledger, type LedgerEntry } from './ledger.js';
import { checkBounds, hdfsPathOf, isWithin } from './locations.js';
import type { Migration, MigrationStatement } from './migration-file.js';
import { trackTables } from './track-tables.js';
import { ABSENT, directoryOf, settle, witness } from './witness.js';

const CANCELLED = '01000';

export type Direction = 'up' | 'down';

export interface Migrator {
  warehouse: ProjectWarehouse;
  lock: Lock;
  ledger: Ledger;
  onProgress: (text: string) => void;
}

/** One section of one file, on a session of its own so that its `set` and `use` reach no other. */
interface Section extends Migrator {
  migration: Migration;
  entry: LedgerEntry;
  sql: Sql;
  signal: AbortSignal;
}

/** Runs each file from its first statement that has not succeeded. No file starts unless all are within bounds. */
export async function runSections(
  migrator: Migrator,
  migrations: readonly Migration[],
  direction: Direction,
): Promise<void> {
  const { warehouse, lock, ledger, onProgress } = migrator;
  const { signal } = lock;
  for (const migration of migrations)
    for (const statement of migration[direction] ?? []) checkBounds(warehouse, migration, statement);

  for (const migration of migrations) {
    const entry = begin(migrator, migration, direction);
    const resumed = entry.done.length > 0 ? ` from statement ${entry.done.length + 1}` : '';
    onProgress(`${direction === 'up' ? 'Applying' : 'Reverting'} ${migration.file.path}${resumed}`);
    const session = await warehouse.connect({ signal });
    const sql: Sql = {
      execute: (text) => session.execute(text, { signal }),
      query: (text) => session.query(text, { signal }),
    };
    try {
      const section = { ...migrator, migration, entry, sql, signal };
      for (const statement of migration[direction] ?? []) await advance(section, statement);
    } finally {
      await session.close();
    }
    if (direction === 'up') entry.state = 'applied';
    else ledger.migrations.splice(ledger.migrations.indexOf(entry), 1);
    await saveLedger(warehouse, lock, ledger);
  }
}

function begin({ ledger, lock }: Migrator, migration: Migration, direction: Direction): LedgerEntry {
  const { version, file, checksum } = migration;
  const state = direction === 'up' ? 'applying' : 'reverting';
  const last = entryOf(ledger, migration);
  const entry: LedgerEntry = {
    ...(last?.state === state ? last : { done: [], at: new Date(lock.now()).toISOString() }),
    ...{ version, file: file.path, checksum, state, failure: undefined },
  };
  ledger.migrations = [...ledger.migrations.filter((other) => other !== last), entry].sort(
    (a, b) => a.version - b.version,
  );
  return entry;
}

async function advance(section: Section, statement: MigrationStatement): Promise<void> {
  const { warehouse, lock, ledger, entry, sql } = section;
  const isDone = statement.number <= entry.done.length;
  if (isDone && statement.effect.kind !== 'session') return;
  if (isDone || !entry.sent || !(await tookEffect(section, statement))) await send(section, statement);
  if (isDone) return;
  await trackTables(warehouse, sql, ledger, statement);
  entry.done.push(statement.checksum);
  entry.sent = undefined;
  await saveLedger(warehouse, lock, ledger);
}

/** For a statement that an earlier command sent. False when it is safe to send again; throws when nothing tells. */
async function tookEffect(section: Section, statement: MigrationStatement): Promise<boolean> {
  const { entry, migration, onProgress } = section;
  const isSame = entry.sent?.checksum === statement.checksum;
  const outcome = isSame ? await settle(section, statement, entry.sent?.before) : 'unknown';
  if (outcome === 'unknown') {
    const message =
      `Statement ${statement.number} was sent at ${entry.at}${isSame ? '' : ', before an edit,'} and its outcome is unknown, so it is not sent again. ` +
      'Look at what it changes. If it took effect, run `farehouse migrate repair --done`; if not, `farehouse migrate repair --retry`.';
    throw new FarehouseError(describeAt(migration.file, statement.offset, message));
  }
  const verdict = outcome === 'done' ? 'the catalog shows that it took effect' : 'it is safe to send again';
  onProgress(`The answer to statement ${statement.number} was lost, and ${verdict}.`);
  return outcome === 'done';
}

async function send(section: Section, statement: MigrationStatement): Promise<void> {
  const { warehouse, lock, ledger, entry, sql } = section;
  const { checksum, line, effect } = statement;
  const earlier = entry.sent;
  let before: string | undefined;
  if (effect.kind !== 'session') {
    if (effect.kind === 'visible') before = earlier?.before ?? (await witness(warehouse, sql, statement));
    if (before === ABSENT) await clearDirectory(section, statement);
    entry.sent = { checksum, line, before };
    entry.at = new Date(lock.now()).toISOString();
    await saveLedger(warehouse, lock, ledger);
  }
  const rendered = statement.sql.render(warehouse.namespace);
  try {
    await sql.execute(rendered.text);
  } catch (error) {
    // After an outage or a cancel the statement may have run, in whole or in part, so it stays marked as sent.
    if (!(error instanceof StatementError) || error.transient || error.sqlState === CANCELLED)
      throw rendered.explain(error);
    // The earlier sending may have arrived late, which is then why this one was refused.
    if (earlier && before !== undefined && (await witness(warehouse, sql, statement)) !== before) return;
    const explained = rendered.explain(error);
    if (statement.number > entry.done.length) entry.sent = undefined;
    entry.failure = messageOf(explained);
    await saveLedger(warehouse, lock, ledger);
    const next = `Fix it and run the command again: it resumes at statement ${entry.done.length + 1}.`;
    throw new FarehouseError(`${entry.failure}\n${next}`, { cause: error, detail: error.detail });
  }
}

/**
 * Spark refuses to fill a directory that has files. Those of a dead attempt, or of a table that a migration made
 * and dropped, are moved out of its way. Any other files stay, and Spark's refusal stands.
 */
async function clearDirectory(
  { warehouse, ledger, lock, signal, onProgress }: Section,
  statement: MigrationStatement,
): Promise<void> {
  const { hdfs } = warehouse;
  const dir = directoryOf(warehouse, statement);
  if (dir === undefined) return;
  const isClaimed = ledger.filled.includes(dir);
  if ((await hdfs.list(dir, { signal })).length === 0) {
    if (!isClaimed) ledger.filled.push(dir);
    return;
  }
  const inUse = Object.values(ledger.tables)
    .flatMap(({ locations }) => locations.flatMap((location) => hdfsPathOf(warehouse, location) ?? []))
    .some((path) => isWithin(path, dir) || isWithin(dir, path));
  if (!isClaimed || inUse) return;
  const aside = warehouse.path('set-aside', `${posix.basename(dir)}-${lock.now()}`);
  await hdfs.mkdirs(posix.dirname(aside), { signal });
  await lock.check();
  await hdfs.rename(dir, aside, { signal });
  onProgress(`Moved the files of an earlier attempt from ${dir} to ${aside}.`);
}
