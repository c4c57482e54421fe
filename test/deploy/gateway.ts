import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { request, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { createServer as createTlsServer } from 'node:tls';
import type { Ports } from '../../src/tools/lab/config/ports.js';
import { listen, relayTo } from './forward.js';

export const PASSWORD = 'pa:ss wörd';
const STANDBY = {
  RemoteException: {
    exception: 'StandbyException',
    message: 'Operation category READ is not supported in state standby',
  },
};

/** A self-signed certificate for a name such as `DNS:host`, which is written to `dir/ca.pem`. */
export function makeCertificate(dir: string, name: string) {
  const keyFile = join(dir, 'key.pem');
  const caFile = join(dir, 'ca.pem');
  const generate = `req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=gateway -addext subjectAltName=${name}`;
  execFileSync('openssl', [...generate.split(' '), '-keyout', keyFile, '-out', caFile], { stdio: 'pipe' });
  return { tls: { key: readFileSync(keyFile), cert: readFileSync(caFile) }, caFile };
}

/**
 * Makes the lab look like a secured cluster: TLS, basic auth and base paths as with Knox, and two NameNode
 * addresses of which one answers as a standby. It writes its certificate to `dir/ca.pem`.
 */
export async function startGateway(ports: Ports, dir: string) {
  const { tls } = makeCertificate(dir, 'IP:127.0.0.1');
  const upstreams: Record<string, number> = {
    nn1: ports.webhdfs,
    nn2: ports.webhdfs,
    data: ports.datanodeHttp,
    livy: ports.livy,
  };
  const state = {
    standby: 'nn1',
    /** Called with each request that reaches a service. */
    onRequest: (() => undefined) as (service: string, url: string, body: Buffer) => void,
  };

  async function serve(incoming: IncomingMessage, outgoing: ServerResponse) {
    const [, service = '', path] = /^\/gateway\/(\w+)(\/.*)$/.exec(incoming.url ?? '') ?? [];
    const { authorization, ...headers } = incoming.headers;
    const body = await buffer(incoming);
    if (authorization !== `Basic ${Buffer.from(`farehouse:${PASSWORD}`).toString('base64')}`)
      return outgoing.writeHead(401).end();
    if (!(service in upstreams)) return outgoing.writeHead(404).end();
    if (service === state.standby) return outgoing.writeHead(403).end(JSON.stringify(STANDBY));
    state.onRequest(service, path, body);
    const options = {
      host: '127.0.0.1',
      port: upstreams[service],
      path,
      method: incoming.method,
      headers,
      agent: false,
    };
    const forwarded = request(options, (reply) => {
      const location = reply.headers.location?.replace(/^http:\/\/[^/]+/, `${url}/data`);
      reply.pipe(
        outgoing.writeHead(reply.statusCode ?? 502, { ...reply.headers, ...(location && { location }) }),
      );
    });
    forwarded.on('error', () => outgoing.destroy()).end(body);
  }

  const web = createServer(tls, (incoming, outgoing) =>
    serve(incoming, outgoing).catch(() => outgoing.destroy()),
  );
  const thrift = createTlsServer(tls, relayTo({ host: '127.0.0.1', port: ports.thrift }));
  const url = `https://127.0.0.1:${await listen(web)}/gateway`;
  return {
    state,
    profile: {
      webhdfs: [`${url}/nn1`, `${url}/nn2/webhdfs/v1`],
      jdbc: `jdbc:hive2://127.0.0.1:${await listen(thrift)}/default;ssl=true`,
      livy: `${url}/livy`,
      user: 'farehouse',
      password: '${env:GATEWAY_PASSWORD}',
      ca_file: 'ca.pem',
    },
    close: () => [web, thrift].forEach((server) => server.close()),
  };
}
