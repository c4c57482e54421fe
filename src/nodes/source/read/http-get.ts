import { STATUS_CODES, type IncomingMessage } from 'node:http';
import { Cookies } from '../../../clients/http/cookies.js';
import { HttpClient } from '../../../clients/http/http-client.js';
import { HttpError } from '../../../clients/http/http-error.js';
import { retry, retryAfterMs, type RetryPolicy } from '../../../clients/http/retry.js';
import { expandEnv } from '../../../env.js';
import { isTransient, messageOf } from '../../../errors.js';
import { Refusal } from './refusal.js';

export interface GetOptions {
  headers: Readonly<Record<string, string>>;
  /** A URL prefix to its headers, whose values may hold `${env:NAME}`. */
  scopedHeaders: Readonly<Record<string, Readonly<Record<string, string>>>>;
  signal: AbortSignal;
}

export const TRIES = 4;
const MAX_REDIRECTS = 10;
const LONGEST_WAIT_MS = 60_000;
const REDIRECTS = [301, 302, 303, 307, 308];
const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];
const PASSING_ERRORS = /^(ECONN|ETIMEDOUT|EPIPE|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH)/;

class StatusRefusal extends Refusal {
  readonly retryAfterMs: number;

  constructor({ statusCode = 0, headers }: IncomingMessage) {
    const status = [statusCode, STATUS_CODES[statusCode]].join(' ').trim();
    const hint = [401, 403].includes(statusCode)
      ? " Give credentials under `headers` in the source's file."
      : '';
    super(`The server answered ${status}.${hint}`, { transient: PASSING_STATUSES.includes(statusCode) });
    this.retryAfterMs = retryAfterMs(headers);
  }
}

export function retryDelay(failures: number): number {
  return 250 * 3 ** (failures - 1);
}

/** Follows redirects and tries again after a passing fault. The reply is a 200, or answers a range or condition. */
export async function httpGet(address: string, options: GetOptions): Promise<IncomingMessage> {
  const url = parseUrl(address);
  const http = new HttpClient({ cookies: new Cookies() });
  try {
    const response = await retry(() => getOnce(http, url, options), policy, options.signal);
    return response.on('close', () => http.close());
  } catch (error) {
    http.close();
    throw error;
  }
}

const policy: RetryPolicy = (error, failures) => {
  if (!isTransient(error) || failures === TRIES) return undefined;
  const asked = error instanceof StatusRefusal ? error.retryAfterMs : 0;
  return Math.min(LONGEST_WAIT_MS, Math.max(retryDelay(failures), asked));
};

async function getOnce(http: HttpClient, first: URL, options: GetOptions): Promise<IncomingMessage> {
  for (let url = first, hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const response = await request(http, url, options);
    const { statusCode = 0, headers } = response;
    if (statusCode === 200 || statusCode === statusAskedFor(options.headers)) return response;
    response.destroy();
    if (!REDIRECTS.includes(statusCode) || headers.location === undefined) throw new StatusRefusal(response);
    url = redirectTarget(headers.location, url);
  }
  throw new Refusal(`The server redirects more than ${MAX_REDIRECTS} times.`);
}

async function request(http: HttpClient, url: URL, options: GetOptions): Promise<IncomingMessage> {
  const headers = { ...headersFor(url, options.scopedHeaders), ...options.headers };
  try {
    const exchange = await http.open(url, { method: 'GET', headers, signal: options.signal });
    const response = await exchange.response();
    exchange.failWhenSilent();
    return response;
  } catch (error) {
    options.signal.throwIfAborted();
    const transient = error instanceof HttpError && PASSING_ERRORS.test(error.code);
    throw new Refusal(`It cannot be downloaded: ${messageOf(error).replace(/\.$/, '')}.`, { transient });
  }
}

function statusAskedFor(headers: GetOptions['headers']): number {
  if ('range' in headers) return 206;
  return Object.keys(headers).length > 0 ? 304 : 200;
}

function redirectTarget(location: string, from: URL): URL {
  // Node reads a header as Latin-1, so each of these characters is one byte of the server's own spelling.
  const escaped = location.replace(
    /[\x80-\xff]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  const url = parseUrl(escaped, from);
  if (from.protocol === 'https:' && url.protocol !== 'https:')
    throw new Refusal('The server redirects from https to http.');
  return url;
}

/** Chosen anew at each redirect, so that credentials never follow one to another site. */
function headersFor(url: URL, scoped: GetOptions['scopedHeaders']): Record<string, string> {
  const covers = (prefix: URL): boolean =>
    prefix.origin === url.origin && url.pathname.startsWith(prefix.pathname);
  const entries = Object.entries(scoped).flatMap(([prefix, headers]) =>
    covers(new URL(prefix)) ? Object.entries(headers) : [],
  );
  const fill = (header: string, value: string): string =>
    expandEnv(value, {
      read: (found) => found.trim() || undefined,
      refuse: (problem) => new Refusal(`The header ${header} ${problem}`),
    });
  return Object.fromEntries(entries.map(([header, value]) => [header.toLowerCase(), fill(header, value)]));
}

function parseUrl(address: string, base?: URL): URL {
  const url = URL.canParse(address, base?.href) ? new URL(address, base) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new Refusal(`${base ? 'The server redirects to what' : 'This'} is not an http or https URL.`);
}
