import knex, { type Knex } from 'knex';
import type { Query, RowOf, TableName } from './query.js';
import { exactName, SparkClient, type Executor } from './spark-client.js';

/** Knex for Spark SQL. A query that starts from a declared table is checked against its columns. */
export interface SparkKnex extends Knex {
  <Name extends TableName>(table: Name): Query<RowOf<Name>>;
  /** One name exactly as given. Knex reads `.` and ` as ` inside a plain string, and trims it. */
  identifier(name: string): Knex.Raw;
}

export function createKnex(executor: Executor): SparkKnex {
  const config = { client: SparkClient, executor };
  const instance = knex(config);
  return Object.assign(instance, {
    identifier: (name: string) => instance.raw(exactName(name)),
  }) as SparkKnex;
}
