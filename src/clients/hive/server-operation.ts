import type { OperationHandle, Status } from 'hive-driver/dist/hive/Types/index.js';
import { StatementError } from '../../sql/statement-error.js';
import { decodeBatch, decodeColumn, rowsOf } from './decode.js';
import type { ColumnBatch, Operation, ResultColumn, Value } from './session.js';
import { statementError } from './statement-error.js';
import type { Connection } from './thrift/connection.js';
import type { Driver } from './thrift/driver.js';

export type Submit = (driver: Driver) => Promise<{ status: Status; operationHandle?: OperationHandle }>;

const STATE = { finished: 2, cancelled: 3, closed: 4, error: 5, unknown: 6, timedOut: 8 };
const ENDED_EARLY: Readonly<Record<number, string>> = {
  [STATE.cancelled]: 'The statement was cancelled on the server.',
  [STATE.closed]: 'The statement was closed on the server.',
  [STATE.unknown]: 'The server has lost track of the statement.',
  [STATE.timedOut]: 'The statement ran longer than the server allows.',
};
/** The server holds a status call until the statement ends, or for this long. */
const LONG_POLL_MS = 5000;
/** For servers that answer a status call at once. */
const MIN_POLL_MS = 50;
const MAX_BLANK_ERRORS = 100;
/** How long a cancelled statement may take to stop: before it is told again, and before the connection is dropped. */
const CANCEL = { againMs: 2000, giveUpMs: 15_000 };
const BATCH = { firstRows: 500, maxRows: 20_000, bytes: 512 * 1024 };

const FETCHES_AHEAD = 2;

const ignore = (): undefined => undefined;

/** One statement on the server, from its submission until it is closed. */
export class ServerOperation implements Operation {
  columns: ResultColumn[] = [];
  private readonly handle: Promise<OperationHandle>;
  private readonly fetches: Promise<ColumnBatch>[] = [];
  private batchRows = BATCH.firstRows;
  private closed = false;
  /** Fetches that the server may be running jobs for. */
  private working = 0;
  private exhausted = false;
  private stopped: Promise<void> | undefined;
  private readonly onAbort = (): void => void (this.stopped ??= this.cancel());

  constructor(
    private readonly connection: Connection,
    submit: Submit,
    private readonly signal: AbortSignal | undefined,
  ) {
    signal?.throwIfAborted();
    signal?.addEventListener('abort', this.onAbort, { once: true });
    this.handle = connection.call(submit).then(({ operationHandle }) => operationHandle as OperationHandle);
  }

  /** Waits until the statement has run. */
  finish(): Promise<void> {
    return this.guard(async (operationHandle) => {
      for (let blanks = 0; ;) {
        const asked = performance.now();
        const status = await this.connection.call(
          (driver) => driver.getOperationStatus({ operationHandle }),
          {
            extraMs: LONG_POLL_MS,
          },
        );
        const state = status.operationState ?? STATE.unknown;
        if (state === STATE.finished || this.signal?.aborted) return;
        // Spark sets the state before it stores the error, and a poll can fall between the two.
        if (state === STATE.error && (status.errorMessage || ++blanks > MAX_BLANK_ERRORS))
          throw statementError(status);
        if (ENDED_EARLY[state]) throw new StatementError(ENDED_EARLY[state], { sqlState: '01000' });
        const early = MIN_POLL_MS - (performance.now() - asked);
        if (early > 0) await new Promise((resolve) => setTimeout(resolve, early));
      }
    });
  }

  /** Reads the columns. The first fetches go out with that call, so a small result costs one round trip. */
  describe(): Promise<void> {
    return this.guard(async (operationHandle) => {
      if (!operationHandle.hasResultSet) return;
      const metadata = this.connection.call((driver) => driver.getResultSetMetadata({ operationHandle }));
      this.fetchAhead(operationHandle);
      this.fetchAhead(operationHandle);
      this.columns = (await metadata).schema.columns.map(decodeColumn);
    });
  }

  async *batches(): AsyncGenerator<Value[][]> {
    for await (const batch of this.columnBatches()) yield rowsOf(batch);
  }

  async *columnBatches(): AsyncGenerator<ColumnBatch> {
    try {
      for (let isFirst = true; ; isFirst = false) {
        const next = await this.guard(async (operationHandle) => {
          const batch = (await this.fetches.shift()) ?? { rows: 0, cells: [] };
          // After a short first batch, the fetch that is under way will most likely show the end.
          const mayGoOn = batch.rows >= (isFirst ? BATCH.firstRows : 1);
          // The server prepares the next batches while the caller works on this one.
          while (mayGoOn && !this.closed && this.fetches.length < FETCHES_AHEAD)
            this.fetchAhead(operationHandle);
          return batch;
        });
        if (next.rows === 0) return;
        yield next;
      }
    } finally {
      await this.close();
    }
  }

  /** Waits only for a cancellation. Otherwise the session's next call queues behind the close. */
  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    this.fetches.length = 0;
    this.signal?.removeEventListener('abort', this.onAbort);
    // A close would queue behind them, and their rows are no longer wanted.
    if (this.working > 0 && !this.exhausted && this.connection.alive) this.onAbort();
    if (this.stopped) await this.stopped;
    else this.release().catch(ignore);
  }

  /** Closes the operation if a step fails, and reports an abort as its reason whatever the server said. */
  private async guard<T>(step: (handle: OperationHandle) => Promise<T>): Promise<T> {
    try {
      const handle = await this.handle;
      this.signal?.throwIfAborted();
      const result = await step(handle);
      this.signal?.throwIfAborted();
      return result;
    } catch (error) {
      await this.close();
      this.signal?.throwIfAborted();
      throw error;
    }
  }

  private fetchAhead(operationHandle: OperationHandle): void {
    const request = { operationHandle, orientation: 0, maxRows: this.batchRows };
    // With incremental collection a fetch runs Spark jobs, for as long as they take.
    const checkAlive = (): Promise<unknown> =>
      this.connection.callAside((driver) => driver.getOperationStatus({ operationHandle }));
    this.working++;
    const fetch = this.connection
      .call((driver) => driver.fetchResults(request), { checkAlive })
      .finally(() => this.working--)
      .then(({ results }) => {
        const batch = decodeBatch(results);
        const fitting = Math.ceil((batch.rows * BATCH.bytes) / this.connection.replyBytes);
        if (batch.rows > 0) this.batchRows = Math.min(fitting, BATCH.maxRows);
        else this.exhausted = true;
        return batch;
      });
    fetch.catch(ignore);
    this.fetches.push(fetch);
  }

  private async release(): Promise<void> {
    const operationHandle = await this.handle;
    await this.connection.call((driver) => driver.closeOperation({ operationHandle }));
  }

  private async cancel(): Promise<void> {
    const { connection } = this;
    const giveUp = setTimeout(() => connection.destroy(), CANCEL.giveUpMs);
    let again: NodeJS.Timeout | undefined;
    try {
      const operationHandle = await this.handle;
      await connection.callAside((driver) => driver.cancelOperation({ operationHandle })).catch(ignore);
      // Spark cancels only the jobs that have begun, and ignores a second cancel. A close stops those that came later.
      again = setTimeout(() => {
        connection.callAside((driver) => driver.closeOperation({ operationHandle })).catch(ignore);
      }, CANCEL.againMs);
      await this.release();
    } catch {
      // It was refused, or has ended, or the connection is gone: nothing is left to cancel.
    } finally {
      clearTimeout(again);
      clearTimeout(giveUp);
    }
  }
}
