import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from './refusal.js';
import type { Source } from '../spec/source-spec.js';
import { httpGet, retryDelay, TRIES } from './http-get.js';
import type { Input } from './input.js';
import type { Bytes } from './peek.js';
import { formerUrl, publicUrl } from './public-url.js';

export function remoteFile(address: string, source: Pick<Source, 'headers'>): Input {
  const name = publicUrl(address);
  const former = formerUrl(address);
  return {
    label: name,
    name,
    formerName: former === name ? undefined : former,
    async open(known, signal) {
      const get = (headers: Record<string, string>): Promise<IncomingMessage> =>
        httpGet(address, { headers, scopedHeaders: source.headers, signal });
      const response = await get(
        known ? { [isEtag(known) ? 'if-none-match' : 'if-modified-since']: known } : {},
      );
      if (response.statusCode === 304 && known) return response.destroy() && 'unchanged';
      const stamp = validatorOf(response);
      const length = response.headers['content-length'];
      const current = { response };
      return {
        stamp,
        size: length === undefined ? undefined : Number(length),
        bytes: download(current, stamp, get, signal),
        isSteady: () => Promise.resolve(true),
        close: () => Promise.resolve(void current.response.destroy()),
      };
    },
  };
}

/** Carries on from where a lost connection left off, if the server can vouch that it is the same file. */
async function* download(
  current: { response: IncomingMessage },
  stamp: string | undefined,
  get: (headers: Record<string, string>) => Promise<IncomingMessage>,
  signal: AbortSignal,
): Bytes {
  let received = 0;
  for (let failures = 1; ; failures++) {
    try {
      for await (const chunk of current.response as Bytes) {
        received += chunk.length;
        failures = 1;
        yield chunk;
      }
      return;
    } catch {
      signal.throwIfAborted();
    }
    const broken = new Refusal(`The download broke off after ${received} bytes.`, { transient: true });
    if (stamp === undefined || stamp.startsWith('W/') || failures >= TRIES) throw broken;
    await sleep(retryDelay(failures), undefined, { signal });
    current.response = await get({ range: `bytes=${received}-`, 'if-range': stamp });
    const { statusCode, headers } = current.response;
    const isRest = statusCode === 206 && headers['content-range']?.startsWith(`bytes ${received}-`);
    if (!isRest || ![headers.etag, headers['last-modified']].includes(stamp)) throw broken;
  }
}

function validatorOf({ headers }: IncomingMessage): string | undefined {
  if (headers.etag !== undefined && isEtag(headers.etag)) return headers.etag;
  // A time counts in whole seconds, so it cannot tell this file from one written later in the same second.
  return headers['last-modified'] === headers.date ? undefined : headers['last-modified'];
}

function isEtag(stamp: string): boolean {
  return /^(W\/)?"/.test(stamp);
}
