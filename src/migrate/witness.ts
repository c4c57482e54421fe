import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { quoteIdentifier } from '../sql/quote.js';
import type { Sql } from '../warehouse/sql.js';
import { describeTable, isAbsent, listPartitions } from './describe-table.js';
import type { Ledger } from './ledger.js';
import { hdfsPathOf, locationsOf } from './locations.js';
import type { MigrationStatement } from './migration-file.js';

export const ABSENT = 'absent';

/** How often, a second apart, a dead statement's directory must be seen at rest; and how often it is looked at. */
const QUIET_LOOKS = 3;
const MOST_LOOKS = 15;

/** What the catalog shows of a statement's object. It differs once the statement has taken effect. */
export async function witness(
  { namespace }: ProjectWarehouse,
  sql: Sql,
  { effect }: MigrationStatement,
): Promise<string> {
  if (effect.database !== undefined) {
    try {
      await sql.query(`describe database ${quoteIdentifier(namespace.database(effect.database))}`);
      return 'present';
    } catch (error) {
      if (isAbsent(error)) return ABSENT;
      throw error;
    }
  }
  const name = namespace.table(effect.tables[0] ?? '');
  const facts = await describeTable(sql, name);
  if (!facts) return ABSENT;
  const partitions = facts.partitioned ? await listPartitions(sql, name) : [];
  return createHash('sha256')
    .update(JSON.stringify([facts.columns, partitions]))
    .digest('hex')
    .slice(0, 32);
}

/** The directory that a `create table ... as select` writes, if it names one. */
export function directoryOf(warehouse: ProjectWarehouse, statement: MigrationStatement): string | undefined {
  const [location] = statement.effect.fills ? locationsOf(statement) : [];
  return location === undefined ? undefined : hdfsPathOf(warehouse, location);
}

/** What became of a statement whose answer was lost. `resend` means that sending it again can do no harm. */
export async function settle(
  {
    warehouse,
    sql,
    ledger,
    signal,
  }: { warehouse: ProjectWarehouse; sql: Sql; ledger: Ledger; signal: AbortSignal },
  statement: MigrationStatement,
  before: string | undefined,
): Promise<'done' | 'resend' | 'unknown'> {
  const { kind, fills } = statement.effect;
  if (kind === 'repeatable') return 'resend';
  if (before === undefined) return 'unknown';
  const dir = directoryOf(warehouse, statement);
  for (let look = 1, quiet = 0; look <= MOST_LOOKS; look++) {
    if ((await witness(warehouse, sql, statement)) !== before) return 'done';
    if (!fills || before !== ABSENT) return 'resend';
    if (dir === undefined || !ledger.filled.includes(dir)) return 'unknown';
    // The server may still be writing, and two writers in one directory would mix their rows.
    const entries = await warehouse.hdfs.list(dir, { signal });
    quiet = entries.some(({ name }) => /^(_temporary|\.(spark|hive)-staging)/.test(name)) ? 0 : quiet + 1;
    if (quiet > QUIET_LOOKS) return 'resend';
    await sleep(1000, undefined, { signal });
  }
  return 'unknown';
}
