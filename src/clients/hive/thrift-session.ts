import type { SessionHandle } from 'hive-driver/dist/hive/Types/index.js';
import { ServerOperation, type Submit } from './server-operation.js';
import type { CatalogRequest, HiveSession, Operation, QueryResult, StatementOptions } from './session.js';
import type { Connection } from './thrift/connection.js';

/** A server that does not answer must not keep a command from ending. */
const CLOSE_MS = 3000;

export class ThriftSession implements HiveSession {
  private closing: Promise<void> | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly sessionHandle: SessionHandle,
  ) {}

  get alive(): boolean {
    return this.connection.alive && this.closing === undefined;
  }

  async execute(sql: string, { signal }: StatementOptions = {}): Promise<void> {
    const operation = new ServerOperation(this.connection, this.statement(sql), signal);
    await operation.finish();
    await operation.close();
  }

  async query(sql: string, options?: StatementOptions): Promise<QueryResult> {
    const operation = await this.start(sql, options);
    const batches = [];
    for await (const batch of operation.batches()) batches.push(batch);
    return { columns: operation.columns, rows: batches.flat() };
  }

  start(sql: string, options?: StatementOptions): Promise<Operation> {
    return this.run(this.statement(sql), options);
  }

  catalog({ list, database, table }: CatalogRequest, options?: StatementOptions): Promise<Operation> {
    const request = { sessionHandle: this.sessionHandle, schemaName: database, tableName: table };
    return this.run(
      (driver) => (list === 'tables' ? driver.getTables(request) : driver.getColumns(request)),
      options,
    );
  }

  close(): Promise<void> {
    return (this.closing ??= this.closeSession());
  }

  private statement(statement: string): Submit {
    return (driver) =>
      driver.executeStatement({ sessionHandle: this.sessionHandle, statement, runAsync: true });
  }

  private async run(submit: Submit, { signal }: StatementOptions = {}): Promise<Operation> {
    const operation = new ServerOperation(this.connection, submit, signal);
    await operation.finish();
    await operation.describe();
    return operation;
  }

  /** A server ends the session of a socket that drops. Over HTTP it cannot tell, and the statement would run on. */
  private async closeSession(): Promise<void> {
    const { sessionHandle } = this;
    const isOrphan = !this.connection.alive && this.connection.target.transport === 'http';
    const connection = isOrphan ? this.connection.another() : this.connection;
    const giveUp = setTimeout(() => connection.destroy(), CLOSE_MS);
    await connection.call((driver) => driver.closeSession({ sessionHandle })).catch(() => undefined);
    clearTimeout(giveUp);
    connection.destroy();
  }
}
