import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { Exchange } from '../http/exchange.js';
import type { HttpClient } from '../http/http-client.js';
import { HttpError } from '../http/http-error.js';
import { HdfsError } from './hdfs.js';
import { CSRF_HEADER } from './namenode.js';
import { DataNodeError, replyError, type Server } from './replies.js';

const HINT = 'If its address cannot be reached from here, map it under `datanodes` in the profile.';

/**
 * The second step of a read or a write, where the NameNode redirected it. It goes without `webhdfs`, whose streams
 * take an error page for success, have no deadline and cannot be aborted.
 */
export class DataNode implements Server {
  readonly label: string;

  constructor(
    private readonly url: URL,
    private readonly http: HttpClient,
    private readonly action: string,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.label = `the DataNode at ${url.origin}`;
  }

  async download(): Promise<Readable> {
    const exchange = await this.connect('GET', {});
    try {
      await this.expect(200, exchange);
    } catch (error) {
      exchange.close();
      throw this.explain(error);
    }
    return Readable.from(this.chunks(exchange), { objectMode: false }).on('close', () => exchange.close());
  }

  /** Returns how many bytes it sent. `data` is not read until `onConnected`, and its errors come out as they are. */
  async upload(data: Uint8Array | AsyncIterable<Uint8Array>, onConnected: () => void): Promise<number> {
    const isBuffer = data instanceof Uint8Array;
    const exchange = await this.connect('PUT', {
      'content-type': 'application/octet-stream',
      ...(isBuffer ? { 'content-length': String(data.length) } : { 'transfer-encoding': 'chunked' }),
    });
    onConnected();
    try {
      if (!isBuffer) return await this.stream(data, exchange);
      await this.expect(201, exchange, data);
      return data.length;
    } catch (error) {
      throw this.explain(error);
    } finally {
      exchange.close();
    }
  }

  private async connect(method: string, headers: Record<string, string>): Promise<Exchange> {
    try {
      return await this.http.open(this.url, {
        method,
        headers: { ...CSRF_HEADER, ...headers },
        signal: this.signal,
      });
    } catch (error) {
      throw this.explain(error);
    }
  }

  private async stream(data: AsyncIterable<Uint8Array>, exchange: Exchange): Promise<number> {
    const { bytes, isWhole } = await exchange.write(data);
    await this.expect(201, exchange);
    if (isWhole) return bytes;
    throw new HdfsError(`HDFS could not ${this.action}: ${this.label} ended the upload early.`);
  }

  private async expect(expected: number, exchange: Exchange, body?: Uint8Array): Promise<void> {
    const { statusCode: status = 0 } = await exchange.response(body);
    if (status !== expected)
      throw replyError({ status, body: await buffer(exchange.chunks()) }, this, this.action);
  }

  private async *chunks(exchange: Exchange): AsyncGenerator<Buffer> {
    try {
      yield* exchange.chunks();
    } catch (error) {
      throw this.explain(error);
    }
  }

  private explain(error: unknown): unknown {
    return error instanceof HttpError ? new DataNodeError(this, error, HINT) : error;
  }
}
