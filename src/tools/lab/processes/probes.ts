import { get } from 'node:http';
import { connect, createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { originOf } from '../config/endpoints.js';
import type { Lab } from '../config/lab.js';
import { LOOPBACK } from '../config/ports.js';

const PATIENCE_MS = 4000;

export function acceptsConnections(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect({ host: LOOPBACK, port, timeout: PATIENCE_MS });
    const settle = (open: boolean) => (): void => {
      socket.destroy();
      resolve(open);
    };
    socket.on('connect', settle(true)).on('error', settle(false)).on('timeout', settle(false));
  });
}

export function isFree(port: number, host: string): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy()).on('error', () => resolve(false));
    server.listen(port, host, () => server.close(() => resolve(true)));
  });
}

/** The body of a successful answer; empty after any failure. */
export function page(lab: Lab, port: number, path: string): Promise<string> {
  if (lab.settings.secure) return signedPage(lab, port, path).catch(() => '');
  return new Promise((resolve) => {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    get({ host: LOOPBACK, port, path, agent: false, signal }, (response) => {
      text(response).then(
        (body) => resolve(response.statusCode === 200 ? body : ''),
        () => resolve(''),
      );
    }).on('error', () => resolve(''));
  });
}

async function signedPage(lab: Lab, port: number, path: string): Promise<string> {
  if (!(await acceptsConnections(port))) return '';
  const { signedRequest } = await import('../secure/signed-request.js');
  const url = new URL(path, originOf(lab, port));
  const { status, body } = await signedRequest(lab, url, { method: 'GET', timeoutMs: PATIENCE_MS });
  return status === 200 ? body.toString() : '';
}

/** One attribute of a Hadoop server's JMX bean, inside its JSON. */
export function jmx(
  lab: Lab,
  port: number,
  service: string,
  bean: string,
  attribute: string,
): Promise<string> {
  return page(lab, port, `/jmx?get=Hadoop:service=${service},name=${bean}::${attribute}`);
}
