import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../errors.js';
import { Refusal } from './refusal.js';

export interface GetOptions {
  headers: Readonly<Record<string, string>>;
  /** A URL prefix to its headers, whose values may hold `${env:NAME}`. */
  scopedHeaders: Readonly<Record<string, Readonly<Record<string, string>>>>;
  signal: AbortSignal;
}

export const TRIES = 4;
const MAX_REDIRECTS = 10;
const SILENCE_MS = 60_000;
const REDIRECTS = [301, 302, 303, 307, 308];
const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];
const PASSING_ERRORS = /^(ECONN|ETIMEDOUT|EPIPE|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH)/;

export function retryDelay(failures: number): number {
  return 250 * 3 ** (failures - 1);
}

/** Follows redirects and tries again after a passing fault. The reply is a 200, or answers a range or condition. */
export async function httpGet(address: string, options: GetOptions): Promise<IncomingMessage> {
  const { signal } = options;
  for (let attempt = 1; ; attempt++) {
    let wait = retryDelay(attempt);
    try {
      const response = await follow(parseUrl(address), options);
      const { statusCode = 0, headers } = response;
      const asked = 'range' in options.headers ? 206 : Object.keys(options.headers).length > 0 ? 304 : 200;
      if (statusCode === 200 || statusCode === asked) return response;
      response.destroy();
      const transient = PASSING_STATUSES.includes(statusCode);
      if (!transient || attempt === TRIES) {
        const hint = [401, 403].includes(statusCode)
          ? " Give credentials under `headers` in the source's file."
          : '';
        throw new Refusal(
          `The server answered ${statusCode} ${http.STATUS_CODES[statusCode] ?? ''}.${hint}`,
          { transient },
        );
      }
      wait = Math.min(60_000, Math.max(wait, Number(headers['retry-after']) * 1000 || 0));
    } catch (error) {
      signal.throwIfAborted();
      if (error instanceof Refusal) throw error;
      const code = String(Reflect.get(Object(error), 'code'));
      const transient = PASSING_ERRORS.test(code);
      if (!transient || attempt === TRIES)
        throw new Refusal(`It cannot be downloaded: ${messageOf(error) || code}.`, { transient });
    }
    await sleep(wait, undefined, { signal });
  }
}

async function follow(first: URL, options: GetOptions): Promise<IncomingMessage> {
  for (let url = first, hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const response = await request(url, options);
    const { location } = response.headers;
    if (!REDIRECTS.includes(response.statusCode ?? 0) || location === undefined) return response;
    response.destroy();
    const next = parseUrl(location, url);
    if (url.protocol === 'https:' && next.protocol !== 'https:')
      throw new Refusal('The server redirects from https to http.');
    url = next;
  }
  throw new Refusal(`The server redirects more than ${MAX_REDIRECTS} times.`);
}

function request(url: URL, { headers, scopedHeaders, signal }: GetOptions): Promise<IncomingMessage> {
  const all = { 'user-agent': 'farehouse', ...headersFor(url, scopedHeaders), ...headers };
  return new Promise((resolve, reject) => {
    const client = url.protocol === 'https:' ? https : http;
    const sent = client.get(url, { headers: all, signal, agent: false, timeout: SILENCE_MS }, resolve);
    sent.on('error', reject).on('timeout', () => {
      sent.destroy(Object.assign(new Error('the server went silent'), { code: 'ETIMEDOUT' }));
    });
  });
}

/** Chosen anew at each redirect, so that credentials never follow one to another site. */
function headersFor(url: URL, scoped: GetOptions['scopedHeaders']): Record<string, string> {
  const covers = (prefix: URL): boolean =>
    prefix.origin === url.origin && url.pathname.startsWith(prefix.pathname);
  const entries = Object.entries(scoped).flatMap(([prefix, headers]) =>
    covers(new URL(prefix)) ? Object.entries(headers) : [],
  );
  const fill = (header: string, value: string): string =>
    value.replace(/\$\{env:(\w+)\}/g, (_, name: string) => {
      const found = process.env[name]?.trim();
      if (!found)
        throw new Refusal(`The header ${header} needs the environment variable ${name}, which is not set.`);
      return found;
    });
  return Object.fromEntries(entries.map(([header, value]) => [header.toLowerCase(), fill(header, value)]));
}

function parseUrl(address: string, base?: URL): URL {
  const url = URL.canParse(address, base?.href) ? new URL(address, base) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new Refusal(`${base ? 'The server redirects to what' : 'This'} is not an http or https URL.`);
}
