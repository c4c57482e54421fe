// The three calls of ZooKeeper's protocol that discovery needs. Its npm clients need a compiler, or reconnect for ever.
import { connect, type Socket } from 'node:net';
import { addAbortSignal } from 'node:stream';
import { framed } from './thrift/channel.js';

const CALLS = { getData: 4, getChildren: 8, close: -11 };
const ERRORS = { noNode: -101, noAuth: -102 };
const SESSION_MS = 10_000;
/** A reply begins with the call's number, a transaction's, and an error code. */
const REPLY = { errorAt: 12, bodyAt: 16 };

/** The node's ACL keeps out those who have not signed in. */
export class UnreadableNodeError extends Error {}

/** The text of each child of `path`, from the ZooKeeper at `host:port`. An absent path has none. */
export async function readChildren(address: string, path: string, signal: AbortSignal): Promise<string[]> {
  const { hostname, port } = new URL(`zookeeper://${address}`);
  const socket = addAbortSignal(signal, connect(Number(port), hostname.replace(/^\[|\]$/g, '')));
  const replies = framesOf(socket);
  let calls = 0;

  async function send(...parts: Buffer[]): Promise<Buffer> {
    socket.write(framed(Buffer.concat(parts)));
    const { done, value } = await replies.next();
    if (done) throw new Error('it closed the connection');
    return value;
  }

  async function read(call: number, node: string): Promise<Buffer | undefined> {
    const noWatch = Buffer.of(0);
    const reply = await send(int(++calls), int(call), framed(Buffer.from(node)), noWatch);
    const error = reply.readInt32BE(REPLY.errorAt);
    if (error === ERRORS.noNode) return undefined;
    if (error === ERRORS.noAuth) throw new UnreadableNodeError(node);
    if (error !== 0) throw new Error(`it answered with error ${error}`);
    return reply.subarray(REPLY.bodyAt);
  }

  try {
    // The protocol's version, the last transaction seen, the timeout, and an empty session with its password.
    await send(int(0), Buffer.alloc(8), int(SESSION_MS), Buffer.alloc(8), framed(Buffer.alloc(16)));
    const listing = await read(CALLS.getChildren, path);
    const texts: string[] = [];
    for (const name of listing ? strings(listing.subarray(4), listing.readInt32BE(0)) : []) {
      const data = await read(CALLS.getData, `${path}/${name}`);
      if (data) texts.push(...strings(data, 1));
    }
    await send(int(++calls), int(CALLS.close));
    return texts;
  } finally {
    socket.destroy();
  }
}

async function* framesOf(socket: Socket): AsyncGenerator<Buffer, void> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of socket as AsyncIterable<Buffer>) {
    bytes = Buffer.concat([bytes, chunk]);
    while (bytes.length >= 4 && bytes.length >= 4 + bytes.readUInt32BE(0)) {
      const end = 4 + bytes.readUInt32BE(0);
      yield bytes.subarray(4, end);
      bytes = bytes.subarray(end);
    }
  }
}

/** Each follows its length, which is -1 for none. */
function strings(bytes: Buffer, count: number): string[] {
  let at = 0;
  return Array.from({ length: count }, () => {
    const start = at + 4;
    at = start + Math.max(0, bytes.readInt32BE(at));
    return bytes.toString('utf8', start, at);
  });
}

function int(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}
