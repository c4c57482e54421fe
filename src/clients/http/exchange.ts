import type { ClientRequest, IncomingMessage } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { HttpError, proxyRefusal, timedOut } from './http-error.js';

export interface ExchangeOptions {
  /** How long the server may be silent, once connected. */
  timeoutMs: number;
  connectMs: number;
  isSecure: boolean;
  proxy: URL | undefined;
  signal: AbortSignal | undefined;
  /** Awaited before the response is given to the caller. */
  onResponse(response: IncomingMessage): Promise<void> | undefined;
}

/**
 * One request and its response. A deadline runs only while the server is awaited, so a slow source or reader does
 * not count against it. Each step throws an `HttpError`, or the reason of the signal.
 */
export class Exchange {
  private isConnected = false;
  /** The server has answered, or the request has failed. */
  private isSettled = false;
  private readonly head: Promise<IncomingMessage>;
  /** Ends the wait for the connection, or for room to write. */
  private wake = (): void => undefined;

  constructor(
    private readonly request: ClientRequest,
    private readonly options: ExchangeOptions,
  ) {
    const settle = (): void => {
      this.isSettled = true;
      this.wake();
    };
    this.head = this.responseHead();
    this.head.then(settle, settle);
    this.watchSocket();
  }

  async connect(): Promise<void> {
    if (!this.isConnected && !this.isSettled) await this.within(this.woken(), 'connection');
    if (!this.isConnected) await this.within(this.head, 'connection');
  }

  /** Stops when the server answers early. An error from `chunks` comes out as it is. */
  async write(chunks: AsyncIterable<Uint8Array>): Promise<{ bytes: number; isWhole: boolean }> {
    let bytes = 0;
    for await (const chunk of chunks) {
      // Read an early refusal first: a write to a server that has hung up fails, and its answer is then lost.
      await nextTurn();
      if (this.isSettled) break;
      bytes += chunk.length;
      if (!this.request.write(chunk)) await this.within(this.woken(), 'answer');
    }
    return { bytes, isWhole: !this.isSettled };
  }

  /** Ends the request, and waits for the status and headers. */
  async response(body?: Uint8Array): Promise<IncomingMessage> {
    this.request.end(body);
    const response = await this.within(this.head, 'answer');
    await this.options.onResponse(response);
    return response;
  }

  /** The response's body. It throws if that is cut short. */
  async *chunks(): AsyncGenerator<Buffer> {
    const chunks = (await this.head)[Symbol.asyncIterator]() as AsyncIterator<Buffer, void>;
    for (;;) {
      const next = await this.within(chunks.next(), 'answer');
      if (next.done) return;
      yield next.value;
    }
  }

  /** For a caller that reads the response itself: the stream fails when nothing moves for a whole deadline. */
  failWhenSilent(): void {
    const { timeoutMs } = this.options;
    this.request.setTimeout(timeoutMs, () => this.request.destroy(timedOut('answer', timeoutMs)));
  }

  close(): void {
    this.request.destroy();
  }

  private responseHead(): Promise<IncomingMessage> {
    const { request } = this;
    const { signal, proxy, isSecure } = this.options;
    return new Promise((resolve, reject) => {
      const fail = (error: Error): void => {
        reject(error);
        request.destroy();
      };
      const abort = (): void => fail(new Error('aborted'));
      signal?.addEventListener('abort', abort);
      if (signal?.aborted) abort();
      request.on('close', () => signal?.removeEventListener('abort', abort));
      request.on('error', reject);
      request.on('proxyConnect', ({ statusCode }: { statusCode: number }) => {
        if (isSecure && statusCode !== 200) fail(proxyRefusal(statusCode));
      });
      request.on('response', (response) => {
        // A package that made the request may be listening too, and would set the body flowing.
        response.on('error', () => undefined).pause();
        if (proxy && response.statusCode === 407) fail(proxyRefusal(407));
        else resolve(response);
      });
    });
  }

  private watchSocket(): void {
    const { request } = this;
    const connected = (): void => {
      this.isConnected = true;
      this.wake();
    };
    request.on('drain', () => this.wake());
    request.once('socket', (socket) => {
      if (this.options.isSecure && !request.reusedSocket) socket.once('secureConnect', connected);
      else if (socket.connecting) socket.once('connect', connected);
      else connected();
    });
  }

  private woken(): Promise<void> {
    return new Promise((resolve) => (this.wake = resolve));
  }

  private async within<T>(step: Promise<T>, awaited: 'connection' | 'answer'): Promise<T> {
    const { connectMs, timeoutMs, signal, proxy } = this.options;
    const ms = awaited === 'connection' ? Math.min(connectMs, timeoutMs) : timeoutMs;
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise<T>((resolve, reject) => {
        // If this process was paused, the answer is in the socket already: let it be read first.
        if (ms < 2 ** 31) timer = setTimeout(() => setImmediate(() => reject(timedOut(awaited, ms))), ms);
        step.then(resolve, reject);
      });
    } catch (error) {
      this.close();
      signal?.throwIfAborted();
      throw new HttpError(error, { unsent: !this.isConnected, proxy: proxy?.host });
    } finally {
      clearTimeout(timer);
    }
  }
}
