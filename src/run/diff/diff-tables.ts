import { UsageError } from '../../errors.js';
import { fromText, type Json } from '../../sql/comparable.js';
import { suggest } from '../../suggest.js';
import type { Sql } from '../../warehouse/sql.js';
import type { Column } from '../../warehouse/version.js';
import { diffQuery, sharedType, type SharedColumn } from './diff-query.js';

export interface Side {
  query: string;
  columns: readonly Column[];
}

export interface TableDiff {
  added: number;
  removed: number;
  changed: number;
  columns: {
    added: string[];
    removed: string[];
    retyped: string[];
    /** For each column that changed in some rows: in how many. */
    changed: Record<string, number>;
  };
  /** Without one, a row that changed is one removed and one added. */
  key: string[];
  examples: { added: Json[]; removed: Json[]; changed: { before: Json; after: Json }[] };
}

const EXAMPLES = 5;

/** Compares two tables in Spark, on the columns that both have. Only counts and a few examples come back. */
export async function diffTables(
  before: Side,
  after: Side,
  key: readonly string[],
  sql: Sql,
): Promise<TableDiff> {
  const shared = sharedColumns(before, after, key);
  const { rows } = await sql.query(diffQuery({ before: before.query, after: after.query }, shared));
  const total = (kind: string, at: number): number =>
    rows.reduce((sum, row) => (row[0] === kind ? sum + Number(row[at]) : sum), 0);
  const fields = shared.map((column) => ({ name: column.name, type: sharedType(column) }));
  const examplesOf = (kind: string): { before: Json; after: Json }[] => {
    const texts = rows.filter((row) => row[0] === kind).map((row) => String(row[2]));
    return texts
      .sort()
      .slice(0, EXAMPLES)
      .map((text) => {
        const [earlier, later] = JSON.parse(text) as Json[];
        return {
          before: fromText(earlier, { kind: 'struct', fields }),
          after: fromText(later, { kind: 'struct', fields }),
        };
      });
  };
  const changes = shared.map(({ name }, at) => [name, total('changed', at + 3)] as const);
  return {
    added: total('added', 1),
    removed: total('removed', 1),
    changed: total('changed', 1),
    columns: {
      added: namesOnlyIn(after, before),
      removed: namesOnlyIn(before, after),
      retyped: shared.filter((column) => column.before !== column.after).map(({ name }) => name),
      changed: Object.fromEntries(changes.filter(([, count]) => count > 0)),
    },
    key: shared.filter(({ isKey }) => isKey).map(({ name }) => name),
    examples: {
      added: examplesOf('added').map((example) => example.after),
      removed: examplesOf('removed').map((example) => example.before),
      changed: examplesOf('changed'),
    },
  };
}

export function columnNamed({ columns }: Pick<Side, 'columns'>, name: string): Column | undefined {
  return columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
}

function sharedColumns(before: Side, after: Side, key: readonly string[]): SharedColumn[] {
  const keys = key.map((name) => name.toLowerCase());
  const shared = after.columns.flatMap(({ name, type }) => {
    const earlier = columnNamed(before, name);
    return earlier
      ? { name, before: earlier.type, after: type, isKey: keys.includes(name.toLowerCase()) }
      : [];
  });
  const names = shared.map(({ name }) => name.toLowerCase());
  const unknown = keys.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new UsageError(
      `The key \`${unknown}\` is not a column that both sides have.${suggest(unknown, names)}`,
    );
  return shared;
}

function namesOnlyIn(side: Side, other: Side): string[] {
  return side.columns.map(({ name }) => name).filter((name) => !columnNamed(other, name));
}
