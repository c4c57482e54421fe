import { once } from 'node:events';
import {
  connect,
  createServer,
  type AddressInfo,
  type NetConnectOpts,
  type Server,
  type Socket,
} from 'node:net';

/** Joins each connection to a new one to `target`. */
export function relayTo(target: NetConnectOpts, onBytes?: (count: number) => void) {
  return (client: Socket) => {
    const upstream = connect(target).setNoDelay();
    client.setNoDelay().on('data', (chunk) => onBytes?.(chunk.length));
    client.on('error', () => upstream.destroy()).pipe(upstream);
    upstream.on('error', () => client.destroy()).pipe(client);
  };
}

export async function listen(server: Server, port = 0): Promise<number> {
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}

/** Forwards the ports from `base` up to the targets, as Docker and VirtualBox do, and counts the bytes sent to each. */
export async function forwardPorts(base: number, targets: NetConnectOpts[]) {
  const sent = targets.map(() => 0);
  const servers = targets.map((target, index) =>
    createServer(
      { allowHalfOpen: true },
      relayTo({ ...target, allowHalfOpen: true }, (count) => (sent[index] += count)),
    ),
  );
  await Promise.all(servers.map((server, index) => listen(server, base + index)));
  return {
    sent,
    env: { FAREHOUSE_LAB_HOST: '127.0.0.1', FAREHOUSE_PORT_BASE: String(base) },
    close: () => servers.forEach((server) => server.close()),
  };
}
