import { once } from 'node:events';
import type { Writable } from 'node:stream';
import knex, { type Knex } from 'knex';
import { UsageError } from '../../errors.js';
import { bind } from '../bind.js';
import type { Field } from '../data-type.js';
import type { Row } from '../js-value.js';
import { quoteIdentifier } from '../quote.js';
import { tokenize } from '../tokenize.js';
import { isPlainObject, valueLiteral } from '../value-literal.js';
import { SparkCompiler, unsupported, type InsertTargets } from './spark-compiler.js';

type Consume = (batch: Row[], signal: AbortSignal) => unknown;

/** What the dialect needs of a server. */
export interface Executor {
  /** The next batch is fetched when `consume` has settled. */
  run(sql: string, signal: AbortSignal | undefined, consume: Consume): Promise<void>;
  describe(query: string, signal: AbortSignal): Promise<Field[]>;
  close(): Promise<void>;
}

interface Compiled {
  sql: string;
  bindings?: unknown[];
  method?: string;
  options?: { signal?: AbortSignal };
  insert?: InsertTargets;
}

/** Knex gives a connection back at a timeout and when a stream closes, so ours is only the means to cancel. */
type Lease = AbortController;

/** The knex dialect for Spark SQL. The server has no bind parameters, so values are sent as literals. */
export class SparkClient extends knex.Client {
  private readonly executor: Executor;
  override canCancelQuery = true;

  constructor(config: Knex.Config & { executor: Executor }) {
    super(config);
    this.executor = config.executor;
    this.dialect = 'spark';
  }

  override queryCompiler(builder: unknown, bindings?: unknown[]): SparkCompiler {
    return new SparkCompiler(this, builder, bindings);
  }

  override wrapIdentifierImpl(name: string): string {
    return name === '*' ? name : exactName(name);
  }

  alias(expression: string, name: string): string {
    return `${expression} as ${name === '*' ? exactName(name) : name}`;
  }

  _escapeBinding(value: unknown): string {
    return valueLiteral(value);
  }

  override raw(...args: unknown[]): unknown {
    const [sql, named] = args;
    // Knex passes a `:name:` through `String.replace`, where a `$` would take the closing backtick with it.
    for (const [key, value] of isPlainObject(named) ? Object.entries(named) : []) {
      if (String(sql).includes(`:${key}:`) && String(value).includes('$')) {
        throw new UsageError(`Knex cannot bind a name that holds \`$\` as :${key}:. Bind it with ??.`);
      }
    }
    return super.raw(...args);
  }

  override transaction(): never {
    const advice = 'Each statement stands alone. In the place of batchInsert(), give insert() an array.';
    return Promise.reject(unsupported('transactions', advice)) as never;
  }

  override schemaBuilder(): never {
    throw unsupported("knex's schema builder and migrations", 'Write a migration in HQL, or use raw().');
  }

  override acquireConnection(): Promise<Lease> {
    return Promise.resolve(new AbortController());
  }

  override releaseConnection(lease: Lease): Promise<void> {
    lease.abort();
    return Promise.resolve();
  }

  override cancelQuery(...[lease]: Lease[]): unknown {
    return this.releaseConnection(lease as Lease);
  }

  override async destroy(callback?: () => void): Promise<void> {
    await this.executor.close();
    callback?.();
  }

  /** Knex's own would put the whole statement before the message of an error. */
  override async query(lease: Lease, query: Compiled): Promise<unknown> {
    const batches: Row[][] = [];
    await this.execute(lease, query, (batch) => batches.push(batch));
    const rows = batches.flat();
    if (query.method === 'pluck') return rows.map((row) => Object.values(row)[0]);
    return query.method === 'first' ? rows[0] : rows;
  }

  processResponse(response: unknown): unknown {
    return response;
  }

  override async stream(lease: Lease, query: Compiled, stream: Writable): Promise<void> {
    try {
      if (stream.destroyed) return;
      await this.execute(lease, query, async (batch, signal) => {
        for (const row of batch) if (!stream.write(row)) await once(stream, 'drain', { signal });
      });
      stream.end();
    } catch (error) {
      stream.destroy(error as Error);
    }
  }

  private async execute(lease: Lease, query: Compiled, consume: Consume): Promise<void> {
    if (query.sql === '') return;
    const given = query.options?.signal;
    const signal = given ? AbortSignal.any([lease.signal, given]) : lease.signal;
    this.emit('query', query);
    try {
      await this.executor.run(await this.statement(query, signal), signal, consume);
    } catch (error) {
      if (!lease.signal.aborted) this.emit('query-error', error, query);
      throw error;
    }
  }

  private async statement({ sql, bindings = [], insert }: Compiled, signal: AbortSignal): Promise<string> {
    const fields = insert
      ? await this.executor.describe(`select * from ${unescape(insert.table)}`, signal)
      : [];
    const types = new Map(fields.map(({ name, type }) => [name.toLowerCase(), type]));
    const literals = bindings.map((value, index) =>
      valueLiteral(value, types.get(insert?.columns[index]?.toLowerCase() ?? '')),
    );
    return bind(unescape(sql), literals);
  }
}

/** A name in backticks. To knex any `?` is a placeholder unless a backslash precedes it. */
export function exactName(name: string): string {
  return quoteIdentifier(name).replaceAll('?', '\\?');
}

/** Only in names: in a string, Spark reads `\?` as `?` itself. */
function unescape(sql: string): string {
  if (!sql.includes('\\?')) return sql;
  return tokenize(sql)
    .map(({ kind, text }) => (kind === 'quoted' ? text.replaceAll('\\?', '?') : text))
    .join('');
}
