import type { Knex } from 'knex';

/** A column of the row, perhaps after its table's name or alias. */
export type Column<Row> = (keyof Row & string) | `${string}.${keyof Row & string}`;

/** SQL whose result the compiler cannot know. */
type Expression = Knex.Raw | Knex.QueryBuilder;

/** What `select` takes. */
export type Selector<Row> =
  | '*'
  | `${string}.*`
  | Column<Row>
  | `${Column<Row>} as ${string}`
  | Expression
  | Readonly<Record<string, Column<Row> | Expression>>;

type Unqualified<Row, Name> = Name extends keyof Row
  ? Name
  : Name extends `${string}.${infer Rest}`
    ? Unqualified<Row, Rest>
    : never;

export type Cell<Row, Name> = Name extends string
  ? Row[Unqualified<Row, Name> & keyof Row]
  : Name extends Knex.Raw<infer Result>
    ? Result
    : unknown;

type SelectedOne<Row, Item> = Item extends '*'
  ? Row
  : Item extends `${string}.*`
    ? Partial<Row>
    : Item extends `${infer Name} as ${infer Alias}`
      ? Record<Alias, Cell<Row, Name>>
      : Item extends string
        ? Record<Unqualified<Row, Item> & string, Cell<Row, Item>>
        : Item extends Expression
          ? Record<string, unknown>
          : { -readonly [Alias in keyof Item]: Cell<Row, Item[Alias]> };

type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;

/** The row that these arguments of `select` give. */
export type Selected<Row, Items extends readonly unknown[]> = Intersection<SelectedOne<Row, Items[number]>>;

/** `Picked` is `unknown` until something is selected. Until then a query gives whole rows. */
export type Result<Row, Picked> = unknown extends Picked ? Row : { [Name in keyof Picked]: Picked[Name] };

export type Nullable<Row> = { [Name in keyof Row]: Row[Name] | null };

/** A name that both sides have may be either's. */
export type Joined<Left, Right> = {
  [Name in keyof Left | keyof Right]:
    (Name extends keyof Left ? Left[Name] : never) | (Name extends keyof Right ? Right[Name] : never);
};

/** What Spark's aggregates give for a column of `Value`. A `number` may be an INT, whose sum is a BIGINT. */
export interface Aggregates<Value> {
  count: bigint;
  extreme: Value | null;
  sum: (Value extends number ? number | bigint : Value) | null;
  avg: (Value extends bigint ? number : Value) | null;
}
