import { get } from 'node:http';
import { connect, createServer } from 'node:net';
import { text } from 'node:stream/consumers';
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
export function page(port: number, path: string): Promise<string> {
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

/** One attribute of a Hadoop server's JMX bean, inside its JSON. */
export function jmx(port: number, service: string, bean: string, attribute: string): Promise<string> {
  return page(port, `/jmx?get=Hadoop:service=${service},name=${bean}::${attribute}`);
}
