import { createRequire } from 'node:module';
import { UsageError } from '../../errors.js';

interface Ordering {
  column: unknown;
  order?: unknown;
  nulls?: unknown;
}

interface Window {
  method: string;
  alias?: string;
  raw?: unknown;
  partitions: (string | Ordering)[];
  order: (string | Ordering)[];
}

/** What an insert adds to its compiled query. */
export interface InsertTargets {
  /** Quoted. */
  table: string;
  /** For each binding that is a whole cell, its column. */
  columns: (string | undefined)[];
}

/** The part of knex's query compiler that we use. It ships no types for it. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- only a class can declare protected members
declare class QueryCompiler {
  constructor(client: unknown, builder: unknown, bindings?: unknown[]);
  protected readonly client: {
    parameter(value: unknown, builder: unknown, holder: unknown): string;
    valueForUndefined: unknown;
  };
  protected readonly builder: unknown;
  protected readonly bindings: unknown[];
  protected readonly single: Record<string, unknown>;
  protected readonly grouped: Record<string, Record<string, unknown>[] | undefined>;
  protected readonly formatter: { wrap(value: unknown): string; columnize(value: unknown): string };
  protected readonly tableName: string;
  insert(): string | object;
  with(): string;
  protected _basicGroupOrder(item: object, type: string): string;
  protected _jsonExtract(name: string, params: unknown): string;
  protected _whereJsonPath(name: string, statement: unknown): string;
  protected _onJsonPathEquals(name: string, clause: unknown): string;
}

const Base = createRequire(import.meta.url)('knex/lib/query/querycompiler.js') as typeof QueryCompiler;

const IMMUTABLE = 'Hive tables cannot be changed in place. Write a model that selects the rows you want.';

export function unsupported(what: string, advice = ''): UsageError {
  return new UsageError(`Spark SQL does not support ${what}. ${advice}`.trim());
}

/** Compiles knex's queries to Spark SQL, and refuses by name what Spark has no form for. */
export class SparkCompiler extends Base {
  private readonly targets: InsertTargets['columns'] = [];

  override insert(): string | object {
    for (const clause of ['onConflict', 'returning']) {
      if (this.single[clause] !== undefined) throw unsupported(`${clause}()`);
    }
    const sql = super.insert();
    const insert: InsertTargets = { table: this.tableName, columns: this.targets };
    return this.targets.length > 0 ? { sql, insert } : sql;
  }

  /** Knex would turn an object into JSON text. Here it is a struct. */
  _buildInsertValues({ columns, values }: { columns: string[]; values: unknown[][] }): string {
    const cell = (row: unknown[], column: string, index: number): string => {
      const value = row[index] === undefined ? this.client.valueForUndefined : row[index];
      const sql = this.client.parameter(value, this.builder, this);
      if (sql === '?') this.targets[this.bindings.length - 1] = column;
      return sql;
    };
    return values
      .map((row) => columns.map((column, index) => cell(row, column, index)).join(', '))
      .join('), (');
  }

  override with(): string {
    for (const { recursive, materialized } of this.grouped.with ?? []) {
      if (recursive) throw unsupported('withRecursive()');
      if (materialized !== undefined)
        throw unsupported(`with${materialized ? '' : 'Not'}Materialized()`, 'Use with().');
    }
    return super.with();
  }

  /** Knex sorts by `column is null` alone when it is told where NULLs go. */
  _groupOrder(item: { nulls?: unknown }, type: string): string {
    return this._basicGroupOrder({ ...item, nulls: undefined }, type) + nullsClause(item.nulls);
  }

  /** Knex's own drops `nulls`, inlines a raw's bindings, and copies the direction unchecked. */
  analytic({ method, alias, raw, partitions, order }: Window): string {
    const list = (keyword: string, items: Window['order'], suffix: (item: Ordering) => string): string[] => {
      const terms = items
        .map((item) => (typeof item === 'string' ? { column: item } : item))
        .map((item) => this.formatter.columnize(item.column) + suffix(item));
      return terms.length > 0 ? [`${keyword} by ${terms.join(', ')}`] : [];
    };
    const over = raw
      ? [this.formatter.wrap(raw)]
      : [
          ...list('partition', partitions, () => ''),
          ...list('order', order, (item) => keyword(item.order, 'asc', 'desc') + nullsClause(item.nulls)),
        ];
    return `${method}() over (${over.join(' ')})${alias ? ` as ${this.formatter.wrap(alias)}` : ''}`;
  }

  truncate(): string {
    return `truncate table ${this.tableName}`;
  }

  jsonExtract(params: unknown): string {
    return this._jsonExtract('get_json_object', params);
  }

  whereJsonPath(statement: unknown): string {
    return this._whereJsonPath('get_json_object', statement);
  }

  onJsonPathEquals(clause: unknown): string {
    return this._onJsonPathEquals('get_json_object', clause);
  }
}

const REFUSED: readonly (readonly [method: string, advice?: string, name?: string])[] = [
  ['update', IMMUTABLE],
  ['del', IMMUTABLE, 'delete'],
  ['upsert', IMMUTABLE],
  ['distinctOn', 'Number the rows with rowNumber(), and keep the first.'],
  ['columnInfo', "Use raw('describe ??', [table])."],
  ...`forUpdate forShare forKeyShare forNoKeyUpdate skipLocked noWait jsonSet jsonInsert jsonRemove
    whereJsonSupersetOf whereJsonSubsetOf`
    .split(/\s+/)
    .map((method) => [method] as const),
];

for (const [method, advice, name = method] of REFUSED) {
  Object.defineProperty(SparkCompiler.prototype, method, {
    value() {
      throw unsupported(`${name}()`, advice);
    },
  });
}

function nullsClause(nulls: unknown): string {
  return nulls ? ` nulls${keyword(nulls, 'first', 'last')}` : '';
}

/** The keyword after a space, or nothing. A direction often comes from a request, so it is never copied. */
function keyword(given: unknown, ...allowed: string[]): string {
  if (given === undefined) return '';
  const word = allowed.find((candidate) => typeof given === 'string' && candidate === given.toLowerCase());
  if (word === undefined)
    throw new UsageError(`Expected ${allowed.join(' or ')}, not ${JSON.stringify(given)}.`);
  return ` ${word}`;
}
