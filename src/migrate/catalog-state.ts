import { createHash } from 'node:crypto';
import { quoteIdentifier } from '../sql/quote.js';
import type { Effect } from '../sql/statement-effect.js';
import type { Namespace } from '../warehouse/namespace.js';
import type { Sql } from '../warehouse/sql.js';
import { describeTable, isAbsent, listPartitions } from './describe-table.js';

export const ABSENT = 'absent';

/** What the catalog shows of a statement's object. It differs once the statement has taken effect. */
export async function catalogStateOf(sql: Sql, namespace: Namespace, effect: Effect): Promise<string> {
  if (effect.database !== undefined) return databaseState(sql, namespace.database(effect.database));
  const [table] = effect.tables;
  return table === undefined ? ABSENT : tableState(sql, namespace.table(table));
}

async function databaseState(sql: Sql, name: string): Promise<string> {
  try {
    await sql.query(`describe database ${quoteIdentifier(name)}`);
    return 'present';
  } catch (error) {
    if (isAbsent(error)) return ABSENT;
    throw error;
  }
}

async function tableState(sql: Sql, name: string): Promise<string> {
  const facts = await describeTable(sql, name);
  if (!facts) return ABSENT;
  const partitions = facts.partitioned ? await listPartitions(sql, name) : [];
  return createHash('sha256')
    .update(JSON.stringify([facts.columns, partitions]))
    .digest('hex')
    .slice(0, 32);
}
