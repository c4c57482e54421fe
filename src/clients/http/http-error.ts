import { FarehouseError, messageOf } from '../../errors.js';

const TLS_FAILURE = /CERT|SIGNATURE|ERR_TLS|ERR_SSL|EPROTO/;

/** A request that got no whole answer. The message is a clause for the caller's sentence, and holds no URL. */
export class HttpError extends FarehouseError {
  /** Node's own, such as `ECONNREFUSED`. */
  readonly code: string;
  /** No connection was made, so the server cannot have carried the request out. */
  readonly unsent: boolean;
  readonly isTlsFailure: boolean;
  /** The host and port of the proxy that the request went to. */
  readonly proxy: string | undefined;

  constructor(cause: unknown, { unsent, proxy }: { unsent: boolean; proxy: string | undefined }) {
    const code = String(Reflect.get(Object(cause), 'code') ?? 'EUNKNOWN');
    const isTlsFailure = TLS_FAILURE.test(code);
    const route =
      proxy === undefined
        ? ''
        : ` (through the proxy at ${proxy}; NO_PROXY lists the hosts to reach directly)`;
    super((messageOf(cause).trim() || code) + route, {
      cause,
      transient: !isTlsFailure && code !== 'EPROXY',
    });
    this.code = code;
    this.unsent = unsent;
    this.isTlsFailure = isTlsFailure;
    this.proxy = proxy;
  }
}

export function timedOut(awaited: 'connection' | 'answer', ms: number): Error {
  return Object.assign(new Error(`no ${awaited} for ${ms / 1000} s`), { code: 'ETIMEDOUT' });
}

/** The proxy's own answer, which must not be taken for the server's. */
export function proxyRefusal(status: number): Error {
  const code = status >= 500 ? 'EHOSTUNREACH' : 'EPROXY';
  return Object.assign(new Error(`the proxy answered ${status}`), { code });
}
