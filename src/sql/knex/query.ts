/* eslint-disable @typescript-eslint/no-explicit-any, @typescript-eslint/no-empty-object-type -- knex's own parameters */
/* eslint-disable @typescript-eslint/no-redundant-type-constituents, @typescript-eslint/no-duplicate-type-constituents -- `Tables` is empty only here */
import type { Knex } from 'knex';
import type { JsValue } from '../js-value.js';
import type { Aggregates, Cell, Column, Joined, Nullable, Result, Selected, Selector } from './selection.js';

/** The row of each `db.table`. The file that `farehouse types` writes adds to it. */
export interface Tables {}

type Declared = Tables;

declare module 'knex/types/tables.js' {
  interface Tables extends Declared {}
}

export type TableName = keyof Tables | `${keyof Tables} as ${string}`;

export type RowOf<Name> = Tables[(Name extends `${infer Table} as ${string}` ? Table : Name) & keyof Tables];

/**
 * Knex's methods fall back to any string, so a misspelled column compiles. These replace them. The signature here
 * can never be called: it makes each of them assignable to knex's, so that a query can be passed as a subquery.
 */
interface Strict {
  <Never extends never>(this: Never, ...args: Never[]): never;
}

type Operand = JsValue | Knex.Raw | Knex.QueryBuilder | Knex.QueryCallback;
type Direction = 'asc' | 'desc';
type Ordering<Name> = Name | { column: Name; order?: Direction; nulls?: 'first' | 'last' };
type OneOrMany<Item> = Item | readonly Item[];
/** After `select`, a query may also be grouped and sorted by its aliases. */
type Key<Row, Picked> = Column<Row> | (keyof Picked & string) | Knex.Raw;

interface Select<Row extends {}, Picked> extends Strict {
  (): Query<Row, Picked>;
  <const Items extends readonly Selector<Row>[]>(columns: Items): Query<Row, Picked & Selected<Row, Items>>;
  <const Items extends readonly Selector<Row>[]>(
    ...columns: Items
  ): Query<Row, Picked & Selected<Row, Items>>;
}

interface First<Row extends {}, Picked> extends Strict {
  (): Knex.QueryBuilder<any, Result<Row, Picked> | undefined>;
  <const Items extends readonly Selector<Row>[]>(
    ...columns: Items
  ): Knex.QueryBuilder<any, Result<Row, Picked & Selected<Row, Items>> | undefined>;
}

interface Where<Name, Next> extends Strict {
  (condition: Knex.Raw | Knex.QueryCallback | boolean | Partial<Record<Name & string, Operand>>): Next;
  (column: Name | Knex.Raw, operator: string, value: Operand): Next;
  (column: Name | Knex.Raw, value: Operand): Next;
}

interface Call<Args extends unknown[], Next> extends Strict {
  (...args: Args): Next;
}

interface Aggregate<
  Row extends {},
  Picked,
  Kind extends keyof Aggregates<0>,
  Name = Column<Row>,
> extends Strict {
  <Of extends Name, Alias extends string>(
    column: Of,
    options: { as: Alias },
  ): Query<Row, Picked & Record<Alias, Aggregates<Cell<Row, Of>>[Kind]>>;
  <const Aliases extends Record<string, Name | Knex.Raw>>(
    aliases: Aliases,
  ): Query<Row, Picked & { -readonly [Alias in keyof Aliases]: Aggregates<Cell<Row, Aliases[Alias]>>[Kind] }>;
  <Text extends `${Name & string} as ${string}`>(
    column: Text,
  ): Text extends `${infer Of} as ${infer Alias}`
    ? Query<Row, Picked & Record<Alias, Aggregates<Cell<Row, Of>>[Kind]>>
    : never;
  <Of extends Name | Knex.Raw>(
    column?: Of,
  ): Query<Row, Picked & Record<string, Aggregates<Cell<Row, Of>>[Kind]>>;
}

interface Ranking<Row extends {}, Picked> extends Strict {
  <Alias extends string>(
    alias: Alias,
    orderBy: OneOrMany<Ordering<Column<Row>>> | Knex.Raw | Knex.QueryCallback,
    partitionBy?: OneOrMany<Column<Row>>,
  ): Query<Row, Picked & Record<Alias, number>>;
}

/** A join with anything but a declared table leaves the checked methods for knex's own. */
interface Join<Left extends {}, Picked, Outer extends boolean> extends Knex.Join<any, any[]> {
  <Name extends TableName>(
    table: Name,
    ...on:
      | []
      | [Knex.JoinCallback | Knex.Raw | Record<string, string>]
      | [string, string]
      | [string, string, string]
  ): Query<Joined<Left, Outer extends true ? Nullable<RowOf<Name>> : RowOf<Name>>, Picked>;
}

type Filter = `${'where' | 'andWhere' | 'orWhere'}${'' | 'Not' | 'Like' | 'ILike'}`;
type Test<Suffix extends string> = `${'where' | 'orWhere'}${'' | 'Not'}${Suffix}`;
type Unchecked = `${'where' | 'andWhere' | 'orWhere' | 'having' | 'groupBy' | 'orderBy'}Raw` | Test<'Exists'>;

/** The methods that keep the query's type. */
type Clauses<Row, Picked, Next> = Record<Filter, Where<Column<Row>, Next>> &
  Record<'having', Where<Key<Row, Picked>, Next>> &
  Record<Test<'Null'>, Call<[column: Column<Row>], Next>> &
  Record<Test<'In'>, Call<[column: OneOrMany<Column<Row>>, values: Operand | readonly Operand[]], Next>> &
  Record<Test<'Between'>, Call<[column: Column<Row>, range: readonly [Operand, Operand]], Next>> &
  Record<
    Unchecked,
    Call<[sql: string | Exclude<Operand, JsValue>, bindings?: Operand | readonly Operand[]], Next>
  > &
  Record<'limit' | 'offset', Call<[count: number], Next>> &
  Record<'timeout', Call<[ms: number, options?: { cancel?: boolean }], Next>> &
  Record<'groupBy', Call<OneOrMany<Key<Row, Picked>>[], Next>> &
  Record<
    'orderBy',
    Call<[column: OneOrMany<Ordering<Key<Row, Picked>>>, order?: Direction, nulls?: 'first' | 'last'], Next>
  >;

interface Projections<Row extends {}, Picked> {
  select: Select<Row, Picked>;
  column: Select<Row, Picked>;
  columns: Select<Row, Picked>;
  distinct: Select<Row, Picked>;
  first: First<Row, Picked>;
  pluck: Strict & (<Name extends Column<Row>>(column: Name) => Knex.QueryBuilder<any, Cell<Row, Name>[]>);
  count: Aggregate<Row, Picked, 'count', Column<Row> | '*'>;
  countDistinct: Aggregate<Row, Picked, 'count'>;
  min: Aggregate<Row, Picked, 'extreme'>;
  max: Aggregate<Row, Picked, 'extreme'>;
  sum: Aggregate<Row, Picked, 'sum'>;
  avg: Aggregate<Row, Picked, 'avg'>;
  rank: Ranking<Row, Picked>;
  denseRank: Ranking<Row, Picked>;
  rowNumber: Ranking<Row, Picked>;
  join: Join<Row, Picked, false>;
  innerJoin: Join<Row, Picked, false>;
  crossJoin: Join<Row, Picked, false>;
  leftJoin: Join<Row, Picked, true>;
  leftOuterJoin: Join<Row, Picked, true>;
  rightJoin: Join<Nullable<Row>, unknown extends Picked ? unknown : Nullable<Picked>, false>;
  rightOuterJoin: Join<Nullable<Row>, unknown extends Picked ? unknown : Nullable<Picked>, false>;
  fullOuterJoin: Join<Nullable<Row>, unknown extends Picked ? unknown : Nullable<Picked>, true>;
}

type Replaced = keyof Clauses<{}, {}, {}> | keyof Projections<{}, {}>;

/** Knex's query builder, with the names of columns checked. */
export interface Query<Row extends {}, Picked = unknown>
  extends
    Omit<Knex.QueryBuilder<any, Result<Row, Picked>[]>, Replaced | 'options' | 'clone'>,
    Clauses<Row, Picked, Query<Row, Picked>>,
    Projections<Row, Picked> {
  /** Aborting `signal` cancels the statement on the server. */
  options(options: { signal?: AbortSignal }): this;
  clone(): this;
}
