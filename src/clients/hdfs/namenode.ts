import type { WebHdfsClient } from 'webhdfs';
import type { Dispatch, HttpClient, Reply } from '../http/http-client.js';
import { HttpError } from '../http/http-error.js';
import { ConnectionError, type Server } from './replies.js';

export interface Operation {
  method: 'GET' | 'PUT' | 'DELETE';
  op: string;
  path: string;
  params?: Readonly<Record<string, string | number | boolean>>;
  /** Sending it twice could do harm, so it is not sent again after a lost reply. */
  once?: boolean;
}

/** WebHDFS wants this when its CSRF protection is on. */
export const CSRF_HEADER = { 'x-xsrf-header': 'farehouse' };
const API = '/webhdfs/v1';
/** How long one of several NameNodes gets for its first answer, before the next is asked. */
const FIRST_ANSWER_MS = 3000;

/** Sends operations to one NameNode, and leaves the reply for the caller to judge. */
export class NameNode implements Server {
  readonly url: URL;
  readonly label: string;
  readonly isGateway: boolean;
  private readonly apiPath: string;
  private firstAnswerMs: number | undefined;
  private opened: Promise<WebHdfsClient> | undefined;

  constructor(
    url: string,
    private readonly user: string,
    private readonly http: HttpClient,
    { hasPeers }: { hasPeers: boolean },
  ) {
    this.url = new URL(url);
    this.label = `the NameNode at ${this.url.origin}`;
    const base = this.url.pathname.replace(/\/+$/, '');
    this.apiPath = base.endsWith(API) ? base : base + API;
    this.isGateway = this.apiPath !== API;
    this.firstAnswerMs = hasPeers ? Math.min(FIRST_ANSWER_MS, http.timeoutMs) : undefined;
  }

  async send({ method, op, path, params, once }: Operation, signal?: AbortSignal): Promise<Reply> {
    const client = await (this.opened ??= this.open());
    const url = client._getOperationEndpoint(op, path.split('/').map(encodeURIComponent).join('/'), params);
    const dispatch: Dispatch = (options, watch) =>
      new Promise((resolve, reject) => {
        const pending = client._sendRequest(method, url, options, () => undefined);
        pending.on('error', reject).on('request', (request) => resolve(watch(request)));
      });
    const mayBeAbandoned = !once && method !== 'DELETE';
    const timeoutMs = mayBeAbandoned ? this.firstAnswerMs : undefined;
    try {
      const request = { method, headers: CSRF_HEADER, keepAlive: !once, timeoutMs, dispatch, signal };
      return await this.http.send(new URL(url), request);
    } catch (error) {
      throw error instanceof HttpError ? new ConnectionError(this, error) : error;
    } finally {
      this.firstAnswerMs = undefined;
    }
  }

  private async open(): Promise<WebHdfsClient> {
    const { protocol, hostname, port } = this.url;
    // Loaded on first use, while a Thrift session may already be opening.
    const { createClient } = await import('./webhdfs-package.js');
    return createClient(
      {
        protocol,
        host: hostname,
        port: port || (protocol === 'https:' ? 443 : 80),
        path: this.apiPath,
        user: this.user,
      },
      { json: false, followRedirect: false, proxy: false },
    );
  }
}
