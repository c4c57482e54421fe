import { posix } from 'node:path';
import { concealEnv } from '../env.js';
import { FarehouseError, messageOf } from '../errors.js';
import { describeAt } from '../project/source-file.js';
import { StatementError } from '../sql/statement-error.js';
import type { Lock } from '../warehouse/lock.js';
import type { Sql } from '../warehouse/sql.js';
import { ABSENT, catalogStateOf } from './catalog-state.js';
import { entryOf } from './compare.js';
import { isAbsent } from './describe-table.js';
import { saveLedger, type Ledger, type LedgerEntry } from './ledger.js';
import { checkBounds, directoryOf, hdfsPathOf, isWithin } from './locations.js';
import { outcomeOf } from './lost-answer.js';
import type { Migration, MigrationStatement } from './migration-file.js';
import { foreignDroppedBy, mayFindExisting, objectOf, recordExisting, trackOwnership } from './ownership.js';
import { trackTables } from './track-tables.js';
import type { Target } from './target.js';

const CANCELLED = '01000';

export type Direction = 'up' | 'down';

export interface Migrator {
  warehouse: Target;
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
    version,
    file: file.path,
    checksum,
    state,
    failure: undefined,
  };
  ledger.migrations = [...ledger.migrations.filter((other) => other !== last), entry].sort(
    (a, b) => a.version - b.version,
  );
  return entry;
}

async function advance(section: Section, statement: MigrationStatement): Promise<void> {
  const { warehouse, lock, ledger, entry, sql } = section;
  if (statement.number <= entry.done.length) {
    if (statement.effect.kind === 'session') await send(section, statement);
    return;
  }
  if (!sparesForeign(section, statement)) {
    if (!entry.sent || !(await tookEffect(section, statement))) await send(section, statement);
    trackOwnership(ledger, statement.effect);
    await trackTables(warehouse, sql, ledger, statement);
  }
  entry.done.push(statement.checksum);
  entry.sent = undefined;
  await saveLedger(warehouse, lock, ledger);
}

/** A down section undoes what its file did, and the file did not make what it only found. */
function sparesForeign(
  { ledger, entry, migration, onProgress }: Section,
  statement: MigrationStatement,
): boolean {
  const foreign = entry.state === 'reverting' ? foreignDroppedBy(ledger, statement.effect) : undefined;
  if (foreign === undefined) return false;
  const message = `This is skipped, since it would drop ${foreign}, which no migration made. To remove that, drop it yourself.`;
  onProgress(describeAt(migration.file, statement.offset, message));
  return true;
}

/** For a statement that an earlier command sent. False when it is safe to send again; throws when nothing tells. */
async function tookEffect(section: Section, statement: MigrationStatement): Promise<boolean> {
  const { entry, migration, onProgress } = section;
  const isSame = entry.sent?.checksum === statement.checksum;
  const outcome = isSame ? await outcomeOf(section, statement, entry.sent?.before) : 'unknown';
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
  const { warehouse, entry, sql } = section;
  const { effect } = statement;
  const isResent = entry.sent !== undefined;
  const before = effect.kind === 'session' ? undefined : await recordAsSent(section, statement);
  const rendered = statement.sql.render(warehouse.namespace);
  try {
    await sql.execute(rendered.text);
  } catch (error) {
    // After an outage or a cancel the statement may have run, in whole or in part, so it stays marked as sent.
    if (!(error instanceof StatementError) || error.transient || error.sqlState === CANCELLED)
      throw rendered.explain(error);
    // The earlier sending may have arrived late, which is then why this one was refused.
    const mayHaveArrived = isResent && before !== undefined;
    if (mayHaveArrived && (await catalogStateOf(sql, warehouse.namespace, effect)) !== before) return;
    throw await recordFailure(section, statement, messageOf(rendered.explain(error)), error);
  }
}

/** Returns what the catalog shows of the statement's object, where that can tell later whether it ran. */
async function recordAsSent(section: Section, statement: MigrationStatement): Promise<string | undefined> {
  const { warehouse, lock, ledger, entry, sql } = section;
  const { checksum, line, effect } = statement;
  // After a lost answer, what exists may be the work of the earlier sending.
  if (!entry.sent) await checkForExisting(section, statement);
  let before: string | undefined;
  if (effect.kind === 'visible')
    before = entry.sent?.before ?? (await catalogStateOf(sql, warehouse.namespace, effect));
  if (before === ABSENT) await clearDirectory(section, statement);
  entry.sent = { checksum, line, before };
  entry.at = new Date(lock.now()).toISOString();
  await saveLedger(warehouse, lock, ledger);
  return before;
}

async function checkForExisting(section: Section, { effect, offset }: MigrationStatement): Promise<void> {
  const { warehouse, ledger, migration, sql, onProgress } = section;
  const name = objectOf(effect);
  if (name === undefined || !mayFindExisting(ledger, effect)) return;
  const exists = (await catalogStateOf(sql, warehouse.namespace, effect)) !== ABSENT;
  recordExisting(ledger, name, exists);
  if (!exists || effect.database !== undefined) return;
  const message = `${name} already exists and no migration made it, so this changes nothing, and its columns may differ from these. Farehouse will not drop it, and builds the models that read it on every run.`;
  onProgress(describeAt(migration.file, offset, message));
}

async function recordFailure(
  { warehouse, lock, ledger, entry }: Section,
  statement: MigrationStatement,
  failure: string,
  error: StatementError,
): Promise<FarehouseError> {
  if (statement.number > entry.done.length) entry.sent = undefined;
  entry.failure = failure;
  await saveLedger(warehouse, lock, ledger);
  const { publishers } = warehouse.project;
  const node = isAbsent(error)
    ? statement.effect.viewReads?.find((table) => publishers.has(table))
    : undefined;
  const hint =
    node === undefined
      ? ''
      : `${node} is a node, and migrations run before any node is built. Make this view a model, or add its migration once the node is published. `;
  const next = `${hint}Fix it and run the command again: it resumes at statement ${entry.done.length + 1}.`;
  const cause = concealEnv(error.message) === error.message ? error : undefined;
  return new FarehouseError(`${failure}\n${next}`, {
    cause,
    detail: error.detail && concealEnv(error.detail),
  });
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
  const dir = directoryOf(warehouse.profile, statement);
  if (dir === undefined) return;
  const isClaimed = ledger.filled.includes(dir);
  if ((await hdfs.list(dir, { signal })).length === 0) {
    if (!isClaimed) ledger.filled.push(dir);
    return;
  }
  const inUse = Object.values(ledger.tables)
    .flatMap(({ locations }) =>
      locations.flatMap((location) => hdfsPathOf(warehouse.profile, location) ?? []),
    )
    .some((path) => isWithin(path, dir) || isWithin(dir, path));
  if (!isClaimed || inUse) return;
  const aside = warehouse.path('set-aside', `${posix.basename(dir)}-${lock.now()}`);
  await hdfs.mkdirs(posix.dirname(aside), { signal });
  await lock.check();
  await hdfs.rename(dir, aside, { signal });
  onProgress(concealEnv(`Moved the files of an earlier attempt from ${dir} to ${aside}.`));
}
