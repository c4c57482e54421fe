import { validateHeaderName, validateHeaderValue } from 'node:http';
import { isTransient, UsageError } from '../../../errors.js';
import { basicAuth, basicHeader } from '../../auth/basic-auth.js';
import { negotiateAuth } from '../../auth/kerberos/negotiate-auth.js';
import { Cookies } from '../../http/cookies.js';
import { HttpClient, type HttpSettings } from '../../http/http-client.js';
import { HttpError } from '../../http/http-error.js';
import { retry, type RetryPolicy } from '../../http/retry.js';
import { BinaryReader } from './binary-reader.js';
import { NO_PASSWORD, type Channel, type ChannelEvents, type OpenChannel, type Target } from './channel.js';
import { requestError, statusError, wrongProtocol } from './diagnose.js';

/** Calls that do the same when they arrive twice. A statement does not, nor does a fetch, which moves a cursor. */
const REPEATABLE = /^(GetOperationStatus|GetResultSetMetadata|CancelOperation|CloseOperation|CloseSession)$/;
const RETRY_WAITS_MS = [100, 500, 2000, 5000];

/** Opens the channels of one session. They share its cookies, by which a balancer finds the session's server. */
export function httpChannels(target: Target): OpenChannel {
  const url = new URL(`${target.ssl ? 'https' : 'http'}://${target.address}`);
  url.pathname = encodeURI(target.httpPath);
  const headers = requestHeaders(target);
  const settings: HttpSettings = {
    ...target.trust,
    authenticator:
      target.principal === undefined
        ? basicAuth(target, [url.href])
        : negotiateAuth(target.kerberos, [url.href], target.principal),
    cookies: new Cookies(),
    // The connection knows how long each call may take.
    timeoutMs: Infinity,
  };
  return (_, events) => new HttpChannel(target, { url, headers }, new HttpClient(settings), events);
}

/**
 * Thrift over HTTP, one request at a time. hive-driver's own HTTP connection never settles a call that gets a 401,
 * and piles up cookies until the header is too large.
 */
class HttpChannel implements Channel {
  readonly ready = Promise.resolve();
  private readonly closing = new AbortController();
  private queue = Promise.resolve();
  private answered = false;

  constructor(
    private readonly target: Target,
    private readonly endpoint: { url: URL; headers: Record<string, string> },
    private readonly http: HttpClient,
    private readonly events: ChannelEvents,
  ) {}

  send(request: Buffer): void {
    this.queue = this.queue
      .then(() => this.call(request))
      .catch((error: Error) => this.events.failure(error));
  }

  destroy(): void {
    this.closing.abort();
    this.http.close();
  }

  private async call(request: Buffer): Promise<void> {
    const { signal } = this.closing;
    if (signal.aborted) return;
    const { name } = new BinaryReader(request).readMessageBegin();
    const policy: RetryPolicy = (error, failures) =>
      REPEATABLE.test(name) && isTransient(error) ? RETRY_WAITS_MS[failures - 1] : undefined;
    const reply = await retry(() => this.post(request), policy, signal);
    try {
      this.events.message(reply);
    } catch (error) {
      throw wrongProtocol(this.target, reply, error);
    }
  }

  private async post(body: Buffer): Promise<Buffer> {
    const { url, headers } = this.endpoint;
    const { signal } = this.closing;
    const reply = await this.http
      .send(url, {
        method: 'POST',
        headers,
        body,
        signal,
        keepAlive: true,
        onProgress: () => this.events.activity(),
      })
      .catch((error: unknown) => {
        throw error instanceof HttpError ? requestError(this.target, error, this.answered) : error;
      });
    if (reply.status !== 200) throw statusError(this.target, reply);
    this.answered = true;
    return reply.body;
  }
}

function requestHeaders({ user, password, principal, httpHeaders }: Target): Record<string, string> {
  for (const [name, value] of Object.entries(httpHeaders)) {
    try {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    } catch {
      const key = name === 'cookie' ? 'An http.cookie' : `http.header.${name}`;
      throw new UsageError(`${key} in the JDBC URL is not a valid HTTP header.`);
    }
  }
  return {
    'content-type': 'application/x-thrift',
    accept: 'application/x-thrift',
    'x-xsrf-header': 'true',
    // A server that checks no password still takes the user's name from here.
    ...(password === undefined &&
      principal === undefined && { authorization: basicHeader(user, NO_PASSWORD) }),
    ...httpHeaders,
  };
}
