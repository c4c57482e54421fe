import { migrationsOf, pendingMigrations } from '../../migrate/migrations.js';
import type { MigrationStatement } from '../../migrate/migration-file.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { quoteIdentifier, quoteTable } from '../../sql/quote.js';
import { renameDatabases } from '../../sql/rename-databases.js';
import { isRefusal } from '../../sql/statement-error.js';
import { readTableDefinition } from '../../sql/table-definition.js';
import { compactSql } from '../../sql/compact.js';
import { columnsOf } from '../../warehouse/describe-query.js';
import { emptyTable } from '../../warehouse/segments.js';
import type { Column } from '../../warehouse/version.js';

/** `unknown` when only running the migration would tell. */
export type Foreseen = Column[] | 'dropped' | 'unknown';

export interface MigrationEffects {
  /** The tables whose columns the pending migrations would change. */
  tables: ReadonlyMap<string, Foreseen>;
  makesFunctions: boolean;
}

const CHANGES_COLUMNS =
  /^alter \w+ \S+( \. \S+)* (add columns?|as|change|alter|replace|rename column|drop columns?) /i;

/** Works out what the pending migrations would leave, and runs none of them. */
export async function foreseeMigrations(
  warehouse: ProjectWarehouse,
  signal: AbortSignal,
): Promise<MigrationEffects> {
  const pending = await pendingMigrations(warehouse, signal);
  const statements = migrationsOf(warehouse)
    .filter(({ file }) => pending.includes(file.path))
    .flatMap(({ up }) => up);
  const tables = new Map<string, Foreseen>();
  const standIn = (table: string): string | undefined => {
    const columns = tables.get(table);
    return Array.isArray(columns) ? emptyTable(columns) : undefined;
  };
  const describe: Describe = (query) =>
    columnsOf(renameDatabases(query, { ...warehouse.namespace, standIn }), warehouse.sql({ signal })).catch(
      (error: unknown) => {
        if (!isRefusal(error)) throw error;
        return 'unknown';
      },
    );
  for (const statement of statements) await apply(statement, tables, describe);
  const makesFunctions = statements.some(({ shown }) =>
    /^create (or replace )?function /i.test(compactSql(shown.tokens)),
  );
  return { tables, makesFunctions };
}

type Describe = (query: string) => Promise<Column[] | 'unknown'>;

async function apply(
  { effect, shown }: MigrationStatement,
  tables: Map<string, Foreseen>,
  describe: Describe,
): Promise<void> {
  const [name, newName] = effect.tables;
  if (name === undefined) return;
  const text = compactSql(shown.tokens);
  const existing = (): ReturnType<Describe> =>
    tables.has(name) && !Array.isArray(tables.get(name))
      ? Promise.resolve('unknown')
      : describe(`select * from ${quoteTable(name)}`);

  if (effect.drops) {
    tables.set(name, 'dropped');
  } else if (newName !== undefined && /^alter /i.test(text)) {
    tables.set(newName, await existing());
    tables.set(name, 'dropped');
  } else if (effect.creates || effect.viewReads) {
    if (effect.guarded && (await existing()) !== 'unknown') return;
    tables.set(name, await definedColumns(shown.tokens, describe));
  } else if (CHANGES_COLUMNS.test(text)) {
    const before = await existing();
    const added = await definedColumns(shown.tokens, describe);
    tables.set(name, before === 'unknown' || added === 'unknown' ? 'unknown' : [...before, ...added]);
  }
}

async function definedColumns(
  tokens: MigrationStatement['shown']['tokens'],
  describe: Describe,
): ReturnType<Describe> {
  const { columns, query } = readTableDefinition(tokens);
  if (query !== undefined) {
    const names = columns.map(({ name }) => quoteIdentifier(name)).join(', ');
    return describe(columns.length === 0 ? query : `select * from (${query}\n) t (${names})`);
  }
  if (columns.length === 0 || columns.some(({ name, type }) => !name || !type)) return 'unknown';
  const list = columns.map(({ name, type }) => `cast(null as ${type}) as ${quoteIdentifier(name)}`);
  return describe(`select ${list.join(', ')}`);
}
