import { basename, dirname } from 'node:path/posix';
import type { Readable } from 'node:stream';
import * as z from 'zod';
import { parseJson } from '../../parse-json.js';
import { chooseAuthenticator } from '../auth/choose-authenticator.js';
import { Cookies } from '../http/cookies.js';
import { HttpClient } from '../http/http-client.js';
import type { DataNode } from './datanode.js';
import { Failover } from './failover.js';
import {
  HdfsError,
  type CallOptions,
  type FileStatus,
  type Hdfs,
  type HdfsSettings,
  type WriteOptions,
} from './hdfs.js';
import { NameNode, type Operation } from './namenode.js';
import { readAhead } from './read-ahead.js';
import { DataNodeError, replyError } from './replies.js';
import { Transfer } from './transfer.js';

const status = z.object({
  pathSuffix: z.string(),
  type: z.string(),
  length: z.number(),
  modificationTime: z.number(),
  /** In octal. Under an ACL, the group's digit is the mask. */
  permission: z.string().default('755'),
});
const statusReply = z.object({ FileStatus: status });
const listingReply = z.object({ FileStatuses: z.object({ FileStatus: z.array(status) }) });
const pageReply = z.object({
  DirectoryListing: z.object({ partialListing: listingReply, remainingEntries: z.number() }),
});
const booleanReply = z.object({ boolean: z.boolean() });

/** A second that `Date` rounds away, and some time for the answer to arrive. */
const MAX_CLOCK_LAG_MS = 1500;

export function createHdfs(settings: HdfsSettings): Hdfs {
  return new WebHdfs(settings);
}

class WebHdfs implements Hdfs {
  private readonly http: HttpClient;
  private readonly failover: Failover;
  private listsByPage = true;
  /** How far the latest answer's `Date` was behind this host's clock. */
  private clockLagMs = NaN;

  constructor(private readonly settings: HdfsSettings) {
    const { urls, user, caFile, timeoutMs } = settings;
    const authenticator = chooseAuthenticator(settings, urls);
    // A cookie only saves signing in again, so without credentials it is not worth loading their library.
    this.http = new HttpClient({ caFile, timeoutMs, authenticator, cookies: authenticator && new Cookies() });
    const namenodes = urls.map((url) => new NameNode(url, user, this.http, { hasPeers: urls.length > 1 }));
    this.failover = new Failover(namenodes, this.http.timeoutMs);
  }

  async stat(path: string, { signal }: CallOptions = {}): Promise<FileStatus | undefined> {
    const found = await this.lookUp(path, signal);
    return found && fileStatus(found, path);
  }

  async list(path: string, { signal }: CallOptions = {}): Promise<FileStatus[]> {
    try {
      if (this.listsByPage) return await this.listByPage(path, signal);
    } catch (error) {
      if (!lacksPaging(error)) throw error;
      this.listsByPage = false;
    }
    const operation = { method: 'GET', op: 'LISTSTATUS', path } as const;
    const reply = await unlessAbsent(this.call(operation, `list ${path}`, listingReply, signal));
    return reply?.FileStatuses.FileStatus.map((entry) => fileStatus(entry, path)) ?? [];
  }

  read(path: string, { signal }: CallOptions = {}): Promise<Buffer | undefined> {
    const whole = async (datanode: DataNode): Promise<Buffer> =>
      Buffer.concat((await (await datanode.download()).toArray()) as Buffer[]);
    return unlessAbsent(this.download(path, whole, signal));
  }

  open(path: string, { signal }: CallOptions = {}): Promise<Readable> {
    return this.download(path, (datanode) => datanode.download(), signal);
  }

  async write(
    path: string,
    data: string | Uint8Array | AsyncIterable<Uint8Array>,
    options: WriteOptions = {},
  ): Promise<number> {
    if (typeof data === 'string') return this.upload(path, Buffer.from(data), options);
    if (data instanceof Uint8Array) return this.upload(path, data, options);
    const source = data[Symbol.asyncIterator]();
    try {
      return await this.upload(path, await readAhead(source), options);
    } catch (error) {
      if (error instanceof DataNodeError && error.hasHungUp) await this.throwIfRefused(path, options);
      throw error;
    } finally {
      await source.return?.();
    }
  }

  async rename(from: string, to: string, { signal, overwrite }: WriteOptions = {}): Promise<void> {
    // With `renameoptions` the NameNode names the cause of a refusal, and never moves a file into a directory.
    const params = { destination: to, renameoptions: overwrite ? 'OVERWRITE' : 'NONE' };
    const action = `rename ${from} to ${to}`;
    const operation = { method: 'PUT', op: 'RENAME', path: from, params, once: true } as const;
    const reply = await this.call(operation, action, booleanReply.optional(), signal);
    if (reply?.boolean === false) {
      throw new HdfsError(
        `HDFS could not ${action}: the first is absent or the second exists. HttpFS, which cannot replace a file in one step, is not supported.`,
      );
    }
  }

  async remove(path: string, { signal }: CallOptions = {}): Promise<boolean> {
    const operation = { method: 'DELETE', op: 'DELETE', path, params: { recursive: true } } as const;
    return (await this.call(operation, `delete ${path}`, booleanReply, signal)).boolean;
  }

  async mkdirs(path: string, { signal }: CallOptions = {}): Promise<void> {
    let nearest = path;
    let found = await this.lookUp(nearest, signal);
    if (found?.type === 'DIRECTORY') return;
    while (!found && nearest !== dirname(nearest)) {
      nearest = dirname(nearest);
      found = await this.lookUp(nearest, signal);
    }
    const params = found && { permission: modeBelow(found.permission) };
    const reply = await this.call(
      { method: 'PUT', op: 'MKDIRS', path, params },
      `create ${path}`,
      booleanReply,
      signal,
    );
    if (!reply.boolean) throw new HdfsError(`HDFS could not create ${path}.`);
  }

  async touch(path: string, modified: number, { signal }: CallOptions = {}): Promise<void> {
    const operation = {
      method: 'PUT',
      op: 'SETTIMES',
      path,
      params: { modificationtime: modified },
    } as const;
    await this.call(operation, `set the time of ${path}`, z.undefined(), signal);
  }

  hasSameClock(): boolean {
    return this.clockLagMs >= 0 && this.clockLagMs < MAX_CLOCK_LAG_MS;
  }

  close(): void {
    this.http.close();
  }

  private async lookUp(path: string, signal?: AbortSignal): Promise<z.infer<typeof status> | undefined> {
    const operation = { method: 'GET', op: 'GETFILESTATUS', path } as const;
    return (await unlessAbsent(this.call(operation, `look up ${path}`, statusReply, signal)))?.FileStatus;
  }

  private async listByPage(path: string, signal?: AbortSignal): Promise<FileStatus[]> {
    const entries: FileStatus[] = [];
    for (;;) {
      const last = entries.at(-1);
      const params = last && { startAfter: last.name };
      const operation = { method: 'GET', op: 'LISTSTATUS_BATCH', path, params } as const;
      const reply = await unlessAbsent(this.call(operation, `list ${path}`, pageReply, signal));
      if (!reply) return [];
      const { partialListing, remainingEntries } = reply.DirectoryListing;
      for (const entry of partialListing.FileStatuses.FileStatus) entries.push(fileStatus(entry, path));
      if (remainingEntries === 0 || entries.at(-1) === last) return entries;
    }
  }

  private call<T>(
    operation: Operation,
    action: string,
    schema: z.ZodType<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    const send = async (namenode: NameNode): Promise<T> => {
      const reply = await namenode.send(operation, signal);
      // Hadoop sends the header twice.
      this.clockLagMs = Date.now() - Date.parse(/^.*? GMT/.exec(reply.headers.date ?? '')?.[0] ?? '');
      const text = reply.body.toString();
      const parsed = schema.safeParse(text === '' ? undefined : (parseJson(text) ?? text));
      if (reply.status === 200 && parsed.success) return parsed.data;
      throw replyError(reply, namenode, action);
    };
    return this.failover.attempt(send, { signal, repeatable: () => !operation.once });
  }

  private download<T>(
    path: string,
    work: (datanode: DataNode) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    const transfer = this.transfer({ method: 'GET', op: 'OPEN', path }, `read ${path}`, signal);
    return this.failover.attempt((namenode) => transfer.attempt(namenode, work), {
      signal,
      repeatable: () => true,
    });
  }

  private async upload(
    path: string,
    body: Uint8Array | AsyncIterable<Uint8Array>,
    { signal, overwrite = false }: WriteOptions,
  ): Promise<number> {
    const isBuffer = body instanceof Uint8Array;
    const operation = { method: 'PUT', op: 'CREATE', path, params: { overwrite } } as const;
    const transfer = this.transfer(operation, `write ${path}`, signal);
    let hasBegun = false;
    const send = (namenode: NameNode): Promise<number> => {
      hasBegun = false;
      return transfer.attempt(namenode, (datanode) => datanode.upload(body, () => (hasBegun = true)));
    };
    const sent = await this.failover.attempt(send, {
      signal,
      repeatable: () => overwrite || !hasBegun,
      possible: () => isBuffer || !hasBegun,
    });
    // With a Content-Length, the DataNode has checked the length itself.
    if (!isBuffer) await this.checkLength(path, sent, signal);
    return sent;
  }

  /**
   * A DataNode that refuses a file hangs up, and its reason is lost when that meets a write. If it made no file, an
   * empty upload gets the reason again.
   */
  private async throwIfRefused(path: string, options: WriteOptions): Promise<void> {
    try {
      if ((await this.lookUp(path, options.signal))?.type !== 'FILE')
        await this.upload(path, Buffer.alloc(0), options);
    } catch (error) {
      if (error instanceof HdfsError && error.exception !== undefined) throw error;
    }
  }

  private async checkLength(path: string, sent: number, signal?: AbortSignal): Promise<void> {
    const stored = (await this.lookUp(path, signal))?.length;
    if (stored === sent) return;
    throw new HdfsError(`HDFS could not write ${path}: ${sent} bytes were sent and ${stored ?? 0} stored.`, {
      transient: true,
    });
  }

  private transfer(operation: Operation, action: string, signal?: AbortSignal): Transfer {
    return new Transfer(operation, { http: this.http, rewrites: this.settings.datanodes, action, signal });
  }
}

/**
 * The mode of a new directory: its parent's, but never writable by all. WebHDFS's own choice of 755 would take
 * the right to write from a shared group, and from every account in a default ACL.
 */
function modeBelow(parent: string): string {
  return ((parseInt(parent, 8) & 0o775) | 0o700).toString(8);
}

/** The Router of a federation does not list by page, nor do old NameNodes. */
function lacksPaging(error: unknown): boolean {
  if (!(error instanceof HdfsError)) return false;
  const isUnknown =
    error.exception === 'UnsupportedOperationException' || error.exception === 'IllegalArgumentException';
  return isUnknown && error.message.includes('LISTSTATUS_BATCH');
}

function fileStatus(
  { pathSuffix, type, length, modificationTime }: z.infer<typeof status>,
  path: string,
): FileStatus {
  return {
    name: pathSuffix || basename(path),
    type: type === 'DIRECTORY' ? 'directory' : 'file',
    length,
    modified: modificationTime,
  };
}

async function unlessAbsent<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof HdfsError && error.exception === 'FileNotFoundException') return undefined;
    throw error;
  }
}
