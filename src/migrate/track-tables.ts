import { randomBytes } from 'node:crypto';
import { concealEnv } from '../env.js';
import { clockToken } from '../sql/reads-clock.js';
import type { Sql } from '../warehouse/sql.js';
import { describeTable, type TableFacts } from './describe-table.js';
import type { Ledger, LedgerTable } from './ledger.js';
import { hdfsPathOf, locationsOf } from './locations.js';
import type { MigrationStatement } from './migration-file.js';
import { partitionsDroppedBy } from './partitions.js';
import type { Target } from './target.js';

/** Brings the ledger's list of tables up to date after a statement that has, or may have, changed them. */
export async function trackTables(
  { namespace, profile }: Pick<Target, 'namespace' | 'profile'>,
  sql: Sql,
  { tables, foreign }: Ledger,
  statement: MigrationStatement,
): Promise<void> {
  const { effect } = statement;
  const revision = randomBytes(6).toString('hex');
  // A statement that is not understood could have changed any of them.
  if (effect.kind === 'opaque' && effect.tables.length === 0)
    for (const table of Object.values(tables)) table.revision = revision;

  const inDatabase = Object.keys(tables).filter((name) => name.split('.')[0] === effect.database);
  const [oldName] = effect.kind === 'visible' ? effect.tables : [];
  const renamed = oldName === undefined ? undefined : tables[oldName];
  for (const name of [...effect.tables, ...inDatabase]) {
    const known = tables[name] ?? renamed;
    const isNew = effect.creates && !foreign.includes(name);
    if (!known && !isNew) continue;
    const facts = await describeTable(sql, namespace.table(name));
    delete tables[name];
    if (!facts) continue;
    const entry = facts.isView ? viewAfter(statement, known) : tableAfter(statement, known, facts);
    // Only a path in HDFS is read again, and another system's address may hold a key.
    const locations = entry.locations.map((path) => (hdfsPathOf(profile, path) ? path : concealEnv(path)));
    tables[name] = { ...entry, revision, locations };
  }
}

type Entry = Pick<LedgerTable, 'locations' | 'partitioned' | 'reads' | 'volatile' | 'dropped'>;

function viewAfter({ effect, sql }: MigrationStatement, known: LedgerTable | undefined): Entry {
  const view = { locations: [], partitioned: false };
  const keepsQuery = effect.viewReads === undefined || (effect.guarded && known);
  if (keepsQuery)
    return { ...view, reads: known?.reads ?? [], volatile: known?.reads ? known.volatile : true };
  return { ...view, reads: effect.viewReads, volatile: clockToken(sql.tokens) && true };
}

function tableAfter(statement: MigrationStatement, known: LedgerTable | undefined, facts: TableFacts): Entry {
  const { partitioned, location, isFiles } = facts;
  const added = statement.effect.creates ? [] : locationsOf(statement);
  const partitions = partitioned ? [...(known?.locations.slice(1) ?? []), ...added] : [];
  const dropped = [...(known?.dropped ?? []), ...partitionsDroppedBy(statement.sql.tokens)];
  return {
    locations: location === undefined ? [] : [...new Set([location, ...partitions])],
    partitioned,
    volatile: isFiles ? undefined : true,
    dropped: dropped.length > 0 ? dropped : undefined,
  };
}
