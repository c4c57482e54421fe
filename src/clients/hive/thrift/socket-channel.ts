import { isIP, type Socket } from 'node:net';
import type { default as PlainModule } from 'hive-driver/dist/connection/auth/PlainTcpAuthentication.js';
import type { default as TlsModule } from 'hive-driver/dist/connection/transports/TlsTransport.js';
import { tlsOptions } from '../../http/trust.js';
import { NO_PASSWORD, type Channel, type ChannelEvents, type Target } from './channel.js';
import { closedError, refusedSignIn, socketError, wrongProtocol } from './diagnose.js';
import { driverClass } from './driver.js';
import { MessageSplitter } from './split-messages.js';

const SASL_REFUSALS = [3, 4];

/** Thrift over TCP or TLS, with or without SASL PLAIN. */
export function openSocketChannel(target: Target, events: ChannelEvents): Channel {
  const Transport = driverClass<typeof TlsModule.default>(
    `connection/transports/${target.ssl ? 'Tls' : 'Tcp'}Transport`,
  );
  const serverName = isIP(target.host) === 0 && { servername: target.host };
  const transport = new Transport(target.host, target.port, { ...tlsOptions(target.trust), ...serverName });
  const sasl = target.transport === 'sasl';
  let signedIn: Promise<unknown> = Promise.resolve();
  if (sasl) {
    const Plain = driverClass<typeof PlainModule.default>('connection/auth/PlainTcpAuthentication');
    signedIn = new Plain({ username: target.user, password: target.password ?? NO_PASSWORD }).authenticate(
      transport,
    );
  } else transport.connect();

  const socket = transport.getTransport() as Socket;
  const splitter = new MessageSplitter(sasl);
  let answered = false;
  // SASL's last word: a status byte and a length of 0.
  let handshakeLeft = sasl ? 5 : 0;

  socket.setNoDelay(true).setKeepAlive(true, 60_000);
  socket.on('error', (error) => events.failure(socketError(target, error, answered)));
  socket.on('close', () => events.failure(closedError(target, answered)));
  socket.on('data', (chunk: Buffer) => {
    events.activity();
    if (!answered && chunk[0] !== (sasl ? 5 : 0x80)) {
      const refused = sasl && SASL_REFUSALS.includes(chunk[0] ?? 0);
      return events.failure(
        refused ? refusedSignIn(target, chunk.toString('utf8', 5)) : wrongProtocol(target, chunk),
      );
    }
    answered = true;
    const payload = chunk.subarray(handshakeLeft);
    handshakeLeft -= chunk.length - payload.length;
    try {
      for (const message of splitter.push(payload)) events.message(message);
    } catch (error) {
      events.failure(wrongProtocol(target, chunk, error));
    }
  });

  return {
    // The listeners above report each failure, and with a better message.
    ready: new Promise(
      (resolve) =>
        void signedIn.then(
          () => resolve(),
          () => undefined,
        ),
    ),
    send(request) {
      const length = Buffer.alloc(sasl ? 4 : 0);
      if (sasl) length.writeUInt32BE(request.length);
      socket.write(Buffer.concat([length, request]));
    },
    destroy: () => void socket.destroy(),
  };
}
