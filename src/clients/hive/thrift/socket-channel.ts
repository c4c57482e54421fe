import { createRequire } from 'node:module';
import { isIP, type Socket } from 'node:net';
import type { default as TlsModule } from 'hive-driver/dist/connection/transports/TlsTransport.js';
import { FarehouseError } from '../../../errors.js';
import { tlsOptions } from '../../http/trust.js';
import {
  framed,
  NO_PASSWORD,
  type Channel,
  type ChannelEvents,
  type Framing,
  type Target,
} from './channel.js';
import { closedError, refusedSignIn, socketError, wrongProtocol } from './diagnose.js';
import { KerberosSasl } from './kerberos-sasl.js';
import { MessageSplitter } from './split-messages.js';
import { PlainAuthentication, TcpTransport } from './thrift-package.js';

type Transport = InstanceType<typeof TcpTransport | typeof TlsModule.default>;

const SASL_REFUSALS = [3, 4];
const SASL_COMPLETE = 5;
const THRIFT_HEADER = 0x80;

/** Thrift over TCP or TLS: without SASL, with a password, or with Kerberos. */
export function openSocketChannel(target: Target, events: ChannelEvents): Channel {
  const transport = createTransport(target);
  const framing = connect(target, transport);
  const socket = transport.getTransport() as Socket;
  const splitter = new MessageSplitter(target.transport === 'sasl');
  let answered = false;

  socket.setNoDelay(true).setKeepAlive(true, 60_000);
  socket.on('error', (error) => events.failure(socketError(target, error, answered)));
  socket.on('close', () => events.failure(closedError(target, answered)));
  socket.on('data', (chunk: Buffer) => {
    events.activity();
    answered = true;
    try {
      for (const bytes of framing.decode(chunk))
        for (const message of splitter.push(bytes)) events.message(message);
    } catch (error) {
      events.failure(error instanceof FarehouseError ? error : wrongProtocol(target, chunk, error));
    }
  });

  return {
    ready: new Promise(
      (resolve) => void framing.ready.then(resolve, (error: Error) => events.failure(error)),
    ),
    send: (request) => void socket.write(framing.encode(request)),
    destroy() {
      socket.destroy();
      framing.close?.();
    },
  };
}

function createTransport({ ssl, host, port, trust }: Target): Transport {
  if (!ssl) return new TcpTransport(host, port);
  // Loaded here, since it loads Node's TLS.
  const { default: TlsTransport } = createRequire(import.meta.url)(
    'hive-driver/dist/connection/transports/TlsTransport.js',
  ) as typeof TlsModule;
  const serverName = isIP(host) === 0 && { servername: host };
  return new TlsTransport(host, port, { ...tlsOptions(trust), ...serverName });
}

function connect(target: Target, transport: Transport): Framing {
  if (target.transport === 'sasl' && target.principal === undefined) return plainSasl(target, transport);
  transport.connect();
  if (target.transport === 'nosasl') return withoutSasl(target);
  return new KerberosSasl(target, (bytes) => transport.write(bytes));
}

function withoutSasl(target: Target): Framing {
  let isFirst = true;
  return {
    ready: Promise.resolve(),
    encode: (request) => Buffer.from(request),
    decode(chunk) {
      if (isFirst && chunk[0] !== THRIFT_HEADER) throw wrongProtocol(target, chunk);
      isFirst = false;
      return [chunk];
    },
  };
}

function plainSasl(target: Target, transport: Transport): Framing {
  const plain = new PlainAuthentication({ username: target.user, password: target.password ?? NO_PASSWORD });
  // SASL's last word: a status byte and a length of 0.
  const handshakeBytes = 5;
  let seen = 0;
  return {
    // The socket's listeners report each failure, and with a better message.
    ready: new Promise(
      (resolve) =>
        void plain.authenticate(transport).then(
          () => resolve(),
          () => undefined,
        ),
    ),
    encode: framed,
    decode(chunk) {
      const status = seen === 0 ? chunk.readUInt8(0) : SASL_COMPLETE;
      if (SASL_REFUSALS.includes(status)) throw refusedSignIn(target, chunk.toString('utf8', handshakeBytes));
      if (status !== SASL_COMPLETE) throw wrongProtocol(target, chunk);
      const payload = chunk.subarray(Math.max(0, handshakeBytes - seen));
      seen += chunk.length;
      return [payload];
    },
  };
}
