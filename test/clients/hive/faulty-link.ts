import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { parseJdbcUrl } from '../../../src/clients/hive/jdbc-url.js';

/** A relay to a real server, for the faults of a network. */
export async function faultyLink(url: string) {
  const { host, port } = parseJdbcUrl(url);
  const sockets = new Set<Socket>();
  let silent = false;
  const server = createServer((client) => {
    const upstream = connect(port, host);
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from);
      from.on('data', (chunk) => silent || to.write(chunk));
      from.on('error', () => undefined).on('close', () => to.destroy());
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: url.replace(`:${port}`, `:${(server.address() as AddressInfo).port}`),
    goSilent: () => void (silent = true),
    reset: () => sockets.forEach((socket) => socket.destroyed || socket.resetAndDestroy()),
    close() {
      sockets.forEach((socket) => socket.destroy());
      server.close();
    },
  };
}
