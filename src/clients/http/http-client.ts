import http, { type ClientRequest, type IncomingHttpHeaders, type RequestOptions } from 'node:http';
import { parseJson } from '../../parse-json.js';
import type { Authenticator } from '../auth/authenticator.js';
import type { Verdict } from '../auth/password-guard.js';
import { Agents } from './agents.js';
import type { Cookies } from './cookies.js';
import { Exchange } from './exchange.js';
import { proxyFor } from './proxy.js';
import { tlsOptions, type TlsOptions, type Trust } from './trust.js';

export interface HttpSettings extends Trust {
  authenticator?: Authenticator;
  /** Without it, cookies are ignored. */
  cookies?: Cookies;
  /** How long the server may be silent. `Infinity` leaves that to the caller. */
  timeoutMs?: number;
}

/** Has a package make the request. It must call `watch` as soon as there is one, so that no event is missed. */
export type Dispatch = (
  options: RequestOptions,
  watch: (request: ClientRequest) => Exchange,
) => Promise<Exchange>;

export interface HttpRequest {
  method: string;
  headers?: Readonly<Record<string, string>>;
  signal?: AbortSignal;
  /** A kept socket can be closed by the server just as it is used, so only ask for one where that does no harm. */
  keepAlive?: boolean;
  /** In place of the client's. */
  timeoutMs?: number;
  dispatch?: Dispatch;
}

export interface WholeRequest extends HttpRequest {
  body?: Uint8Array;
  /** Called whenever a part of the reply's body arrives. */
  onProgress?: () => void;
}

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

const DEFAULT_TIMEOUT_MS = 60_000;
/** A host that is off gives silence, not a refusal. */
const CONNECT_MS = 10_000;

/**
 * The way of every HTTP request: sockets, TLS, proxies, cookies, credentials and deadlines. Each call is one try.
 * Only the caller knows what may be sent twice, and wraps that in `retry`.
 *
 * @example
 * const http = new HttpClient({ caFile, authenticator: basicAuth(profile, [url]) });
 * const { status, body } = await http.send(new URL('batches', url), { method: 'GET', signal });
 */
export class HttpClient {
  readonly timeoutMs: number;
  private readonly agents = new Agents();
  private tls: TlsOptions | undefined;

  constructor(private readonly settings: HttpSettings = {}) {
    this.timeoutMs = settings.timeoutMs ?? DEFAULT_TIMEOUT_MS;
  }

  /** For a request and a reply that fit in memory. Any status is a reply, and redirects are not followed. */
  send(url: URL, request: WholeRequest): Promise<Reply> {
    const send = (): Promise<Reply> => this.sendWhole(url, request);
    const guard = this.settings.authenticator?.guardFor?.(url);
    return guard ? guard.send(send, judgePassword, request.signal) : send();
  }

  /** For streams. It resolves once connected, so after a failure here nothing has been taken from a source. */
  async open(url: URL, request: HttpRequest): Promise<Exchange> {
    const { method, headers, signal, keepAlive = false, timeoutMs = this.timeoutMs, dispatch } = request;
    const isSecure = url.protocol === 'https:';
    const proxy = proxyFor(url);
    const { request: makeRequest } = isSecure ? await import('node:https') : http;
    const options = {
      method,
      agent: await this.agents.get(url, proxy, keepAlive),
      headers: await this.headersFor(url, headers),
      ...(isSecure && (this.tls ??= tlsOptions(this.settings))),
    };
    signal?.throwIfAborted();
    const watch = (made: ClientRequest): Exchange =>
      new Exchange(made, {
        timeoutMs,
        connectMs: CONNECT_MS,
        isSecure,
        proxy,
        signal,
        onResponse: (response) => this.settings.cookies?.keep(url, response.headers['set-cookie']),
      });
    const exchange = dispatch ? await dispatch(options, watch) : watch(makeRequest(url, options));
    await exchange.connect();
    return exchange;
  }

  /** Ends every connection. The client may be used again. */
  close(): void {
    this.agents.close();
  }

  private async sendWhole(url: URL, { body, onProgress, ...request }: WholeRequest): Promise<Reply> {
    const headers = { ...request.headers, ...(body && { 'content-length': String(body.length) }) };
    const exchange = await this.open(url, { ...request, headers });
    const response = await exchange.response(body);
    const chunks: Buffer[] = [];
    for await (const chunk of exchange.chunks()) {
      chunks.push(chunk);
      onProgress?.();
    }
    const reply = {
      status: response.statusCode ?? 0,
      headers: response.headers,
      body: Buffer.concat(chunks),
    };
    const { authenticator } = this.settings;
    if (authenticator?.explainRefusal && refusesSignIn(reply))
      throw authenticator.explainRefusal(url, reply.body.toString());
    return reply;
  }

  /** The caller's own headers come first, and its cookies are sent beside the server's. */
  private async headersFor(url: URL, given: HttpRequest['headers'] = {}): Promise<Record<string, string>> {
    const { authenticator, cookies } = this.settings;
    const own = Object.fromEntries(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]));
    const authorization = own.authorization ?? (await authenticator?.authorize(url));
    const cookie = [own.cookie, await cookies?.headerFor(url)].filter(Boolean).join('; ');
    return {
      'user-agent': 'farehouse',
      ...own,
      ...(authorization && { authorization }),
      ...(cookie && { cookie }),
    };
  }
}

/** Hadoop's sign-in filter refuses with a 403 and a page. A 403 in JSON is the service's own, after signing in. */
export function refusesSignIn({ status, body }: Pick<Reply, 'status' | 'body'>): boolean {
  return status === 401 || (status === 403 && parseJson(body.toString()) === undefined);
}

/** Whether a refusal offers Kerberos, and no password in its place. */
export function asksForKerberos({ headers }: Partial<Pick<Reply, 'headers'>>): boolean {
  const schemes = headers?.['www-authenticate'] ?? '';
  return /\bNegotiate\b/i.test(schemes) && !/\bBasic\b/i.test(schemes);
}

function judgePassword(outcome: PromiseSettledResult<Reply>): Verdict {
  if (outcome.status === 'rejected' || outcome.value.status >= 500) return 'unknown';
  return refusesSignIn(outcome.value) ? 'refused' : 'accepted';
}
