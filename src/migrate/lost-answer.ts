import { setTimeout as sleep } from 'node:timers/promises';
import type { Sql } from '../warehouse/sql.js';
import { ABSENT, catalogStateOf } from './catalog-state.js';
import type { Ledger } from './ledger.js';
import { directoryOf } from './locations.js';
import type { MigrationStatement } from './migration-file.js';
import type { Target } from './target.js';

/** How often, a second apart, a dead statement's directory must be seen at rest; and how often it is looked at. */
const QUIET_LOOKS = 3;
const MOST_LOOKS = 15;

interface Inquiry {
  warehouse: Pick<Target, 'hdfs' | 'namespace' | 'profile'>;
  sql: Sql;
  ledger: Ledger;
  signal: AbortSignal;
}

/** What became of a statement whose answer was lost. `resend` means that sending it again can do no harm. */
export async function outcomeOf(
  { warehouse, sql, ledger, signal }: Inquiry,
  statement: MigrationStatement,
  before: string | undefined,
): Promise<'done' | 'resend' | 'unknown'> {
  const { effect } = statement;
  if (effect.kind === 'repeatable') return 'resend';
  if (before === undefined) return 'unknown';
  const dir = directoryOf(warehouse.profile, statement);
  let quiet = 0;
  for (let look = 1; look <= MOST_LOOKS; look++) {
    if ((await catalogStateOf(sql, warehouse.namespace, effect)) !== before) return 'done';
    if (!effect.fills || before !== ABSENT) return 'resend';
    if (dir === undefined || !ledger.filled.includes(dir)) return 'unknown';
    // The server may still be writing, and two writers in one directory would mix their rows.
    const entries = await warehouse.hdfs.list(dir, { signal });
    quiet = entries.some(({ name }) => /^(_temporary|\.(spark|hive)-staging)/.test(name)) ? 0 : quiet + 1;
    if (quiet > QUIET_LOOKS) return 'resend';
    await sleep(1000, undefined, { signal });
  }
  return 'unknown';
}
