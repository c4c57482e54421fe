import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, type Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { parseJdbcUrl } from '../../../src/clients/hive/jdbc-url.js';
import { MessageSplitter } from '../../../src/clients/hive/thrift/split-messages.js';
import { listen } from '../../deploy/forward.js';

export interface Call {
  name: string;
  cookie: string | undefined;
  bytes: Buffer;
}

/**
 * A gateway that takes Thrift over HTTP to a real server with SASL. Like one, it keeps its connections to the server
 * open when a client goes away, and it sets a cookie.
 */
export async function httpBridge(url: string) {
  const { host, port } = parseJdbcUrl(url);
  const sockets: Socket[] = [];
  const idle: Socket[] = [];
  const frame = (bytes: Buffer) => {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(bytes.length);
    return Buffer.concat([length, bytes]);
  };

  async function signIn(): Promise<Socket> {
    const socket = connect({ host, port, noDelay: true }).on('error', () => undefined);
    sockets.push(socket);
    const login = frame(Buffer.from('\0farehouse\0none'));
    socket.write(Buffer.concat([Buffer.of(1), frame(Buffer.from('PLAIN')), Buffer.of(2), login]));
    await once(socket, 'data');
    return socket;
  }

  async function forward(request: Buffer): Promise<Buffer> {
    const socket = idle.pop() ?? (await signIn());
    const splitter = new MessageSplitter(true);
    const reply = await new Promise<Buffer>((resolve) => {
      socket.on('data', (chunk: Buffer) => {
        for (const message of splitter.push(chunk)) resolve(Buffer.from(message));
      });
      socket.write(frame(request));
    });
    idle.push(socket.removeAllListeners('data'));
    return reply;
  }

  const server = createServer(async (request, response) => {
    const bytes = await buffer(request);
    const call = {
      name: bytes.toString('utf8', 8, 8 + bytes.readUInt32BE(4)),
      cookie: request.headers.cookie,
      bytes,
    };
    bridge.calls.push(call);
    if (bridge.fails(call)) response.writeHead(502).end();
    else response.setHeader('set-cookie', 'route=a; Path=/').end(await forward(bytes));
  });
  const bridge = {
    url: `jdbc:hive2://127.0.0.1:${await listen(server)}/;transportMode=http`,
    calls: [] as Call[],
    /** The calls to answer with 502. */
    fails: (() => false) as (call: Call) => boolean,
    close() {
      server.close().closeAllConnections();
      sockets.forEach((socket) => socket.destroy());
    },
  };
  return bridge;
}
