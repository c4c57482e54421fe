import { once } from 'node:events';
import { request as httpRequest, type ClientRequest, type IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { Connections } from '../http/connections.js';
import { HdfsError } from './hdfs.js';
import { ConnectionError, replyError, SilenceError } from './replies.js';

const HINT = 'If its address cannot be reached from here, map it under `datanodes` in the profile.';

/**
 * The second step of a read or a write, where the NameNode redirected it. It uses `node:http`, because the streams
 * of `webhdfs` take an error page for success, have no deadline and cannot be aborted.
 */
export class DataNode {
  private readonly label: string;

  constructor(
    private readonly url: URL,
    private readonly connections: Connections,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.label = `the DataNode at ${url.origin}`;
  }

  async download(action: string): Promise<Readable> {
    const request = await this.start('GET', {});
    const response = await this.guard(request, responseTo(request.end()));
    if (response.statusCode !== 200) throw await this.refusal(request, response, action);
    return Readable.from(this.chunks(request, response), { objectMode: false }).on('close', () =>
      request.destroy(),
    );
  }

  /** Returns how many bytes it sent. An error from `data` comes out as it is. */
  async upload(data: Uint8Array | AsyncIterable<Uint8Array>, action: string): Promise<number> {
    const whole = data instanceof Uint8Array;
    const request = await this.start('PUT', {
      'Content-Type': 'application/octet-stream',
      ...(whole ? { 'Content-Length': String(data.length) } : { 'Transfer-Encoding': 'chunked' }),
    });
    let ended = false;
    let wake = (): void => undefined;
    const answer = responseTo(request);
    const end = (): void => {
      ended = true;
      wake();
    };
    answer.then(end, end);
    request.on('drain', () => wake());
    try {
      let sent = 0;
      for await (const chunk of whole ? [data] : data) {
        if (ended) break;
        sent += chunk.length;
        if (!request.write(chunk))
          await this.guard(request, new Promise<void>((resolve) => (wake = resolve)));
      }
      const early = ended;
      const response = await this.guard(request.end(), answer);
      if (response.statusCode !== 201) throw await this.refusal(request, response, action);
      if (early && !whole)
        throw new HdfsError(`HDFS could not ${action}: ${this.label} ended the upload early.`);
      return sent;
    } finally {
      request.destroy();
    }
  }

  private async start(method: string, headers: Record<string, string>): Promise<ClientRequest> {
    const { url, connections, signal } = this;
    const agent = await connections.agent(url, false);
    signal?.throwIfAborted();
    const request = httpRequest(url, {
      method,
      agent,
      signal,
      headers: { ...connections.headers(url), ...headers },
    });
    return request.on('error', () => undefined);
  }

  /** The deadline runs only while the DataNode is awaited, so a slow source or reader does not count against it. */
  private async guard<T>(request: ClientRequest, awaited: Promise<T>): Promise<T> {
    const { timeoutMs } = this.connections;
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise<T>((resolve, reject) => {
        timer = setTimeout(() => reject(new SilenceError(timeoutMs)), timeoutMs);
        awaited.then(resolve, reject);
      });
    } catch (error) {
      request.destroy();
      this.signal?.throwIfAborted();
      throw new ConnectionError(this.label, error, HINT);
    } finally {
      clearTimeout(timer);
    }
  }

  private async *chunks(request: ClientRequest, response: IncomingMessage): AsyncGenerator<Buffer> {
    const chunks = response[Symbol.asyncIterator]() as AsyncIterator<Buffer, void>;
    for (;;) {
      const next = await this.guard(request, chunks.next());
      if (next.done) return;
      yield next.value;
    }
  }

  private async refusal(
    request: ClientRequest,
    response: IncomingMessage,
    action: string,
  ): Promise<HdfsError> {
    const body = await this.guard(request, text(response));
    request.destroy();
    return replyError({ status: response.statusCode ?? 0, location: undefined, body }, this.label, action);
  }
}

async function responseTo(request: ClientRequest): Promise<IncomingMessage> {
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  return response.on('error', () => undefined);
}

/** Applies the profile's `datanodes` to a redirect. One to the NameNode's own origin is a gateway's, and stays. */
export function reachableUrl(
  location: string,
  namenode: URL,
  rewrites: Readonly<Record<string, string>> = {},
): URL {
  const url = new URL(location, namenode);
  const key = [url.host, url.hostname, '*'].find((name) => Object.hasOwn(rewrites, name));
  if (key !== undefined && url.origin !== namenode.origin) url.host = rewrites[key] as string;
  return url;
}
