import { FarehouseError } from '../../errors.js';
import type { KerberosLogin } from '../../profile.js';
import { chooseAuthenticator } from '../auth/choose-authenticator.js';
import { Cookies } from '../http/cookies.js';
import { HttpClient, type Reply } from '../http/http-client.js';
import { HttpError } from '../http/http-error.js';
import { retry, type RetryPolicy } from '../http/retry.js';

export interface LivySettings {
  /** It may have a path, as behind Knox. */
  url: string;
  user: string;
  /** Sent as basic auth. */
  password?: string;
  kerberos?: KerberosLogin;
  caFile?: string;
  /** The deadline of each call. */
  timeoutMs?: number;
}

export type Send = (method: string, path: string, signal?: AbortSignal, body?: object) => Promise<Reply>;

/** Livy wants the first when its CSRF protection is on. */
const HEADERS = { 'x-requested-by': 'farehouse', 'content-type': 'application/json' };
const TRIES = 3;

/** Each request has a connection of its own, so that a POST never meets a socket that the server has just closed. */
export function createSender(settings: LivySettings): Send {
  const { caFile, timeoutMs } = settings;
  const authenticator = chooseAuthenticator(settings, [settings.url]);
  const cookies = new Cookies();
  return async (method, path, signal, json) => {
    const http = new HttpClient({ caFile, timeoutMs, authenticator, cookies });
    const url = new URL(path, settings.url.replace(/\/*$/, '/'));
    const body = json && Buffer.from(JSON.stringify(json));
    try {
      return await retry(
        () => http.send(url, { method, headers: HEADERS, body, signal }),
        policyFor(method),
        signal,
      );
    } catch (error) {
      throw error instanceof HttpError ? unreachable(url, error) : error;
    } finally {
      http.close();
    }
  };
}

/** A POST that may have arrived is never sent again. A timeout has taken long enough already. */
function policyFor(method: string): RetryPolicy {
  return (error, failures) => {
    if (!(error instanceof HttpError) || !error.transient || error.code === 'ETIMEDOUT') return undefined;
    return failures < TRIES && (method !== 'POST' || error.unsent) ? 100 * failures : undefined;
  };
}

function unreachable({ origin }: URL, cause: HttpError): FarehouseError {
  const hint = cause.isTlsFailure ? " Check the URL's scheme and host, and the profile's `ca_file`." : '';
  return new FarehouseError(`Cannot reach Livy at ${origin}: ${cause.message}.${hint}`, {
    cause,
    transient: cause.transient,
  });
}
