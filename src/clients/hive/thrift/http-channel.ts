import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { UsageError } from '../../../errors.js';
import { tlsOptions, type Channel, type ChannelEvents, type Target } from './channel.js';
import { httpError, socketError, wrongProtocol } from './diagnose.js';

/** Servers and proxies close idle connections, and a request that meets the close has an unknown outcome. */
const IDLE_MS = 4000;

/**
 * Thrift over HTTP, one request at a time. hive-driver's own HTTP connection never settles a call that gets a 401,
 * and piles up cookies until the header is too large.
 */
export function openHttpChannel(target: Target, events: ChannelEvents): Channel {
  const { request, Agent } = target.ssl ? https : http;
  const headers = requestHeaders(target);
  const agent = new Agent({ keepAlive: true, noDelay: true, timeout: IDLE_MS, ...tlsOptions(target) });
  const cookies = new Map<string, string>();
  const queue: Buffer[] = [];
  let answered = false;

  const fail = (error: Error): void => events.failure(socketError(target, error, answered));

  function post(): void {
    const [body] = queue;
    if (!body) return;
    const cookie = cookies.size > 0 ? { cookie: [...cookies.values()].join('; ') } : {};
    const { host, port } = target;
    const path = encodeURI(target.httpPath);
    request({ host, port, path, method: 'POST', agent, headers: { ...cookie, ...headers } }, receive)
      .on('error', fail)
      .end(body);
  }

  function receive(response: IncomingMessage): void {
    if (response.statusCode !== 200) return events.failure(httpError(target, response.statusCode ?? 0));
    answered = true;
    for (const line of response.headers['set-cookie'] ?? []) {
      const [pair = ''] = line.split(';');
      cookies.set(pair.slice(0, pair.indexOf('=')), pair);
    }
    const chunks: Buffer[] = [];
    response.on('error', fail);
    response.on('data', (chunk: Buffer) => {
      events.activity();
      chunks.push(chunk);
    });
    response.on('end', () => {
      queue.shift();
      post();
      const reply = Buffer.concat(chunks);
      try {
        events.message(reply);
      } catch (error) {
        events.failure(wrongProtocol(target, reply, error));
      }
    });
  }

  return {
    ready: Promise.resolve(),
    send(message) {
      if (queue.push(message) === 1) post();
    },
    destroy() {
      queue.length = 0;
      agent.destroy();
    },
  };
}

function requestHeaders({ user, password, httpHeaders }: Target): Record<string, string> {
  for (const [name, value] of Object.entries(httpHeaders)) {
    try {
      http.validateHeaderName(name);
      http.validateHeaderValue(name, value);
    } catch {
      throw new UsageError(`http.header.${name} in the JDBC URL is not a valid HTTP header.`);
    }
  }
  return {
    'content-type': 'application/x-thrift',
    accept: 'application/x-thrift',
    'x-xsrf-header': 'true',
    authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`,
    ...httpHeaders,
  };
}
