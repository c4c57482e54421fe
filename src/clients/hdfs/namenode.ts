import type { WebHdfsClient } from 'webhdfs';
import type { Connections } from '../http/connections.js';
import { ConnectionError, SilenceError, type Reply } from './replies.js';

export interface Operation {
  method: 'GET' | 'PUT' | 'DELETE';
  op: string;
  path: string;
  params?: Readonly<Record<string, string | number | boolean>>;
  /** Sending it twice could do harm, so it is not sent again after a lost reply. */
  once?: boolean;
}

const API = '/webhdfs/v1';

/** Sends operations to one NameNode, and leaves the reply for the caller to judge. */
export class NameNode {
  readonly url: URL;
  readonly label: string;
  private opened: Promise<WebHdfsClient> | undefined;

  constructor(
    url: string,
    private readonly user: string,
    private readonly connections: Connections,
  ) {
    this.url = new URL(url);
    this.label = `the NameNode at ${this.url.origin}`;
  }

  async send({ method, op, path, params, once }: Operation, signal?: AbortSignal): Promise<Reply> {
    const { timeoutMs } = this.connections;
    const agent = await this.connections.agent(this.url, !once);
    const client = await (this.opened ??= this.open());
    const url = client._getOperationEndpoint(op, path.split('/').map(encodeURIComponent).join('/'), params);
    const headers = this.connections.headers(this.url);
    signal?.throwIfAborted();

    const request = client._sendRequest(method, url, { agent, headers }, () => undefined);
    const done = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise<Reply>((resolve, reject) => {
        timer = setTimeout(() => reject(new SilenceError(timeoutMs)), timeoutMs);
        const cut = (): void => reject(new Error('the reply was cut short'));
        signal?.addEventListener('abort', cut, { signal: done.signal });
        request.on('error', reject).on('abort', cut);
        request.on('complete', ({ complete, statusCode = 0, headers: { location } }, body = '') =>
          complete ? resolve({ status: statusCode, location, body }) : cut(),
        );
      });
    } catch (error) {
      request.abort();
      signal?.throwIfAborted();
      throw new ConnectionError(this.label, error);
    } finally {
      clearTimeout(timer);
      done.abort();
    }
  }

  private async open(): Promise<WebHdfsClient> {
    const { protocol, hostname, port, pathname } = this.url;
    const base = pathname.replace(/\/+$/, '');
    // Loaded on first use, while a Thrift session may already be opening.
    const { default: webhdfs } = await import('webhdfs');
    return webhdfs.createClient(
      {
        protocol,
        host: hostname,
        port: port || (protocol === 'https:' ? 443 : 80),
        path: base.endsWith(API) ? base : base + API,
        user: this.user,
      },
      { json: false, followRedirect: false, proxy: false },
    );
  }
}
