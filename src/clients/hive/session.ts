import type { KerberosLogin } from '../../profile.js';
import type { TextCells } from './text-cells.js';

/**
 * A cell, exactly as the server holds it. BIGINT is a `bigint`; DECIMAL, DATE, TIMESTAMP, arrays, maps and
 * structs are the server's text; the other numbers are `number`s.
 */
export type Value = string | number | bigint | boolean | Uint8Array | null;

export interface ResultColumn {
  name: string;
  /** In lower case: `bigint`, `decimal(10,2)`, `array`. Thrift does not say what is inside a complex type. */
  type: string;
}

export interface QueryResult {
  columns: ResultColumn[];
  /** By position, since names may repeat. */
  rows: Value[][];
}

/** Some rows of a result, column by column, as the server sends them. */
export interface ColumnBatch {
  rows: number;
  cells: (Value[] | TextCells)[];
}

export interface StatementOptions {
  /** Aborting cancels the statement on the server. */
  signal?: AbortSignal;
}

/** A statement that has finished running and whose rows are still on the server. */
export interface Operation {
  columns: ResultColumn[];
  /** Rows in batches, fetched as they are consumed. Ending the loop, early or not, closes the operation. */
  batches(): AsyncIterable<Value[][]>;
  /** The same, before they are made rows. Use one or the other. */
  columnBatches(): AsyncIterable<ColumnBatch>;
  close(): Promise<void>;
}

/** What JDBC's `getTables` and `getColumns` ask. The names are LIKE patterns. */
export interface CatalogRequest {
  list: 'tables' | 'columns';
  database?: string;
  table?: string;
}

/** One connection and one session on the Thrift server. It runs one statement at a time. */
export interface HiveSession {
  /** False once the connection is lost or closed. */
  readonly alive: boolean;
  /** Runs a statement and discards its result. */
  execute(sql: string, options?: StatementOptions): Promise<void>;
  /** Runs a statement and holds its whole result: for small results. */
  query(sql: string, options?: StatementOptions): Promise<QueryResult>;
  /** Runs a statement and streams its result. */
  start(sql: string, options?: StatementOptions): Promise<Operation>;
  /** Lists tables or columns, in JDBC's layout. */
  catalog(request: CatalogRequest, options?: StatementOptions): Promise<Operation>;
  close(): Promise<void>;
}

export interface ConnectOptions {
  /** `jdbc:hive2://host:port/db;sessionVars?hiveConf#hiveVars` */
  url: string;
  user?: string;
  password?: string;
  /** For a URL with `principal=`. By default, the user's ticket cache. */
  kerberos?: KerberosLogin;
  /** A PEM file of certificates to trust. */
  caFile?: string;
  /** Settings that the session has from its first statement, as with `--hiveconf`. */
  conf?: Readonly<Record<string, string>>;
  /** As with `--hivevar`. */
  vars?: Readonly<Record<string, string>>;
  /** The deadline of each call. A statement may run longer, for as long as the server answers its polls. */
  timeoutMs?: number;
  signal?: AbortSignal;
}

/** The result's rows as objects, for results whose column names are distinct. */
export function records({ columns, rows }: QueryResult): Record<string, Value>[] {
  return rows.map((row) => Object.fromEntries(columns.map(({ name }, index) => [name, row[index] ?? null])));
}
