import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

export type Service = 'namenode' | 'datanode' | 'thrift' | 'livy';

export interface Request {
  service: Service;
  /** `PUT /path?op=RENAME&...`, a SQL statement, or the name of another Thrift call. */
  text: string;
  /** It changes something on the server. */
  writes: boolean;
}

/**
 * - `cut`, `stall`: the request never arrives, and the connection is reset or goes silent.
 * - `lose-reply`, `truncate`: it arrives, and none or half of the reply comes back.
 * - `answer`: the proxy answers this itself.
 * - `after`: it arrives late, when the promise resolves, even if the client has gone by then.
 */
export type Fault =
  'cut' | 'stall' | 'lose-reply' | 'truncate' | { answer: string } | { after: Promise<unknown> };

/** Loopback ports in front of a lab's, where a test sees each request and may spoil it. */
export class Proxy {
  rule: (request: Request) => Fault | undefined | void = () => undefined;
  readonly clients = new Set<Socket>();
  readonly upstreams = new Set<Socket>();
  private readonly servers: ReturnType<typeof createServer>[] = [];

  /** Returns the `host:port` to use instead. */
  async front(service: Service, port: number): Promise<string> {
    const server = createServer({ noDelay: true }, (client) => this.relay(service, client, port));
    this.servers.push(server);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return `127.0.0.1:${(server.address() as AddressInfo).port}`;
  }

  /** Keeps back the first request that matches, until it is released. */
  hold(matches: (request: Request) => boolean): { reached: Promise<void>; release: () => void } {
    let release = (): void => undefined;
    const after = new Promise<void>((resolve) => (release = resolve));
    const reached = new Promise<void>((resolve) => {
      this.rule = (request) => {
        if (!matches(request)) return;
        this.clear();
        resolve();
        return { after };
      };
    });
    return { reached, release };
  }

  clear(): void {
    this.rule = () => undefined;
  }

  close(): void {
    for (const server of this.servers) server.close();
    for (const socket of [...this.clients, ...this.upstreams]) socket.destroy();
  }

  private relay(service: Service, client: Socket, port: number): void {
    const upstream = connect({ host: '127.0.0.1', port, noDelay: true });
    this.clients.add(client);
    this.upstreams.add(upstream);
    let queue: Promise<unknown> = Promise.resolve();
    let spoiled: Fault | undefined;

    client.on('data', (chunk: Buffer) => {
      const request = spoiled ? undefined : readRequest(service, chunk);
      const fault = (request && this.rule(request)) || undefined;
      if (typeof fault === 'object' && 'after' in fault) {
        queue = queue
          .then(() => fault.after)
          .then(() => upstream.write(client.destroyed ? synchronous(chunk) : chunk));
        return;
      }
      spoiled ??= fault;
      if (fault === 'cut') client.resetAndDestroy();
      else if (typeof fault === 'object') client.end(fault.answer);
      else if (spoiled !== 'stall' && typeof spoiled !== 'object')
        queue = queue.then(() => upstream.write(chunk));
    });
    upstream.on('data', (chunk: Buffer) => {
      const isPrelude = /^HTTP\/1\.1 100 [^]*?\r\n\r\n$/.test(chunk.toString('latin1'));
      if (spoiled === 'stall' || !client.writable) return;
      if (spoiled === 'lose-reply' && !isPrelude) client.resetAndDestroy();
      else if (spoiled === 'truncate' && !isPrelude)
        client.end(chunk.subarray(0, chunk.length - Math.min(20, chunk.length >> 1)));
      else client.write(chunk);
    });
    client.on('error', () => undefined);
    upstream.on('error', () => client.destroy());
    client.on('close', () => {
      this.clients.delete(client);
      void queue.then(() => upstream.end());
    });
    upstream.on('close', () => {
      this.upstreams.delete(upstream);
      if (spoiled !== 'stall') client.end();
    });
  }
}

/** Turns a statement's `runAsync` off, so that the server finishes it before it learns that the client has gone. */
function synchronous(chunk: Buffer): Buffer {
  const field = chunk.includes('ExecuteStatement') ? chunk.lastIndexOf(Buffer.from([2, 0, 4, 1])) : -1;
  return field < 0 ? chunk : Buffer.from(chunk).fill(0, field + 3, field + 4);
}

/** From the method's name, past the sequence number and the session's handle, to the statement's length. */
const STATEMENT_AT = 80;

function readRequest(service: Service, chunk: Buffer): Request | undefined {
  const text = chunk.toString('latin1');
  if (service !== 'thrift') {
    const [, method, target = ''] = /^(GET|PUT|POST|DELETE) (\S+) HTTP\//.exec(text) ?? [];
    // The NameNode only redirects a CREATE.
    const writes = method !== 'GET' && !(service === 'namenode' && target.includes('op=CREATE'));
    return method ? { service, text: `${method} ${decodeURIComponent(target)}`, writes } : undefined;
  }
  const call = text.indexOf('ExecuteStatement');
  if (call < 0) {
    const name = /OpenSession|GetOperationStatus|FetchResults/.exec(text)?.[0];
    return name ? { service, text: name, writes: false } : undefined;
  }
  const start = call + STATEMENT_AT + 4;
  const sql = chunk.toString('utf8', start, start + chunk.readUInt32BE(start - 4));
  return { service, text: sql, writes: /^(create|alter|drop|insert)\b/i.test(sql) };
}

/** What a NameNode sends when it refuses a call. */
export function remoteException(exception: string, message: string): Fault {
  return httpAnswer('403 Forbidden', JSON.stringify({ RemoteException: { exception, message } }));
}

export function httpAnswer(status: string, body: string): Fault {
  return {
    answer: `HTTP/1.1 ${status}\r\nContent-Length: ${body.length}\r\nConnection: close\r\n\r\n${body}`,
  };
}
