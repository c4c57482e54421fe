import { request, type IncomingMessage } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import { FarehouseError, messageOf } from '../../errors.js';
import { Connections } from '../http/connections.js';

export interface LivySettings {
  /** It may have a path, as behind Knox. */
  url: string;
  user: string;
  /** Sent as basic auth. */
  password?: string;
  caFile?: string;
  /** The deadline of each call. */
  timeoutMs?: number;
}

export interface Reply {
  status: number;
  text: string;
}

export type Send = (method: string, path: string, signal?: AbortSignal, body?: object) => Promise<Reply>;

/** One request on a connection of its own, so that a POST never meets a socket that the server has just closed. */
export function createSender(settings: LivySettings): Send {
  const connections = new Connections({ ...settings, urls: [settings.url] });
  return async (method, path, signal, body) => {
    const url = new URL(path, settings.url.replace(/\/*$/, '/'));
    const deadline = AbortSignal.timeout(connections.timeoutMs);
    const options = {
      method,
      agent: await connections.agent(url, false),
      headers: {
        ...connections.headers(url),
        'X-Requested-By': 'farehouse',
        'Content-Type': 'application/json',
      },
      signal: signal ? AbortSignal.any([signal, deadline]) : deadline,
    };
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) =>
        request(url, options, resolve).on('error', reject).end(JSON.stringify(body)),
      );
      return { status: response.statusCode ?? 0, text: await readText(response) };
    } catch (error) {
      signal?.throwIfAborted();
      throw unreachable(url, deadline.aborted ? `no answer in ${connections.timeoutMs / 1000} s` : error);
    }
  };
}

function unreachable({ origin }: URL, cause: unknown): FarehouseError {
  const code = String(Reflect.get(Object(cause), 'code'));
  const isUntrusted = /CERT|SIGNATURE/.test(code);
  const hint = isUntrusted ? " Check the URL's host and the profile's `ca_file`." : '';
  return new FarehouseError(`Cannot reach Livy at ${origin}: ${messageOf(cause) || code}.${hint}`, {
    cause,
    transient: !isUntrusted,
  });
}
