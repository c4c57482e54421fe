import { randomBytes } from 'node:crypto';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { clockToken } from '../sql/reads-clock.js';
import type { Sql } from '../warehouse/sql.js';
import { describeTable } from './describe-table.js';
import type { Ledger } from './ledger.js';
import { locationsOf } from './locations.js';
import type { MigrationStatement } from './migration-file.js';

/** Brings the ledger's list of tables up to date after a statement that has, or may have, changed them. */
export async function trackTables(
  warehouse: ProjectWarehouse,
  sql: Sql,
  { tables }: Ledger,
  statement: MigrationStatement,
): Promise<void> {
  const { effect } = statement;
  const revision = randomBytes(6).toString('hex');
  // A statement that is not understood could have changed any of them.
  if (effect.kind === 'opaque' && effect.tables.length === 0)
    for (const table of Object.values(tables)) table.revision = revision;

  const inDatabase = Object.keys(tables).filter((name) => name.split('.')[0] === effect.database);
  const renamed = effect.kind === 'visible' ? tables[effect.tables[0] ?? ''] : undefined;
  for (const name of [...effect.tables, ...inDatabase]) {
    const known = tables[name] ?? renamed;
    if (!known && !effect.creates) continue;
    const facts = await describeTable(sql, warehouse.namespace.table(name));
    delete tables[name];
    if (!facts) continue;
    const { partitioned, location, isView, isFiles } = facts;
    const partitions =
      partitioned && !effect.creates ? [...(known?.locations.slice(1) ?? []), ...locationsOf(statement)] : [];
    const reads = statement.sql.references
      .filter(({ role }) => role === 'table')
      .map(({ parts }) => parts.join('.'))
      .filter((other) => !effect.tables.includes(other));
    tables[name] = {
      revision,
      locations: location === undefined ? [] : [...new Set([location, ...partitions])],
      partitioned,
      reads: isView ? [...new Set([...(known?.reads ?? []), ...reads])] : undefined,
      volatile:
        (isView ? known?.volatile || clockToken(statement.sql.tokens) !== undefined : !isFiles) || undefined,
    };
  }
}
