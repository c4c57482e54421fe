import { basename } from 'node:path/posix';
import type { Readable } from 'node:stream';
import * as z from 'zod';
import { parseJson } from '../../parse-json.js';
import { Connections } from '../http/connections.js';
import { DataNode, reachableUrl } from './datanode.js';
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
import { replyError } from './replies.js';

const status = z.object({
  pathSuffix: z.string(),
  type: z.string(),
  length: z.number(),
  modificationTime: z.number(),
});
const statusReply = z.object({ FileStatus: status });
const listingReply = z.object({
  DirectoryListing: z.object({
    partialListing: z.object({ FileStatuses: z.object({ FileStatus: z.array(status) }) }),
    remainingEntries: z.number(),
  }),
});
const booleanReply = z.object({ boolean: z.boolean() });

export function createHdfs(settings: HdfsSettings): Hdfs {
  return new WebHdfs(settings);
}

class WebHdfs implements Hdfs {
  private readonly connections: Connections;
  private readonly failover: Failover;

  constructor(private readonly settings: HdfsSettings) {
    this.connections = new Connections(settings);
    const namenodes = settings.urls.map((url) => new NameNode(url, settings.user, this.connections));
    this.failover = new Failover(namenodes, this.connections.timeoutMs);
  }

  async stat(path: string, { signal }: CallOptions = {}): Promise<FileStatus | undefined> {
    const operation = { method: 'GET', op: 'GETFILESTATUS', path } as const;
    const reply = await unlessAbsent(this.call(operation, `look up ${path}`, statusReply, signal));
    return reply && fileStatus(reply.FileStatus, path);
  }

  async list(path: string, { signal }: CallOptions = {}): Promise<FileStatus[]> {
    const entries: FileStatus[] = [];
    for (;;) {
      const last = entries.at(-1);
      const operation: Operation = {
        method: 'GET',
        op: 'LISTSTATUS_BATCH',
        path,
        params: last && { startAfter: last.name },
      };
      const reply = await unlessAbsent(this.call(operation, `list ${path}`, listingReply, signal));
      if (!reply) return [];
      const { partialListing, remainingEntries } = reply.DirectoryListing;
      for (const entry of partialListing.FileStatuses.FileStatus) entries.push(fileStatus(entry, path));
      if (remainingEntries === 0 || entries.at(-1) === last) return entries;
    }
  }

  read(path: string, { signal }: CallOptions = {}): Promise<Buffer | undefined> {
    const whole = async (namenode: NameNode): Promise<Buffer> =>
      Buffer.concat((await (await this.download(namenode, path, signal)).toArray()) as Buffer[]);
    return unlessAbsent(this.failover.attempt(whole, { signal, repeatable: () => true }));
  }

  open(path: string, { signal }: CallOptions = {}): Promise<Readable> {
    return this.failover.attempt((namenode) => this.download(namenode, path, signal), {
      signal,
      repeatable: () => true,
    });
  }

  async write(
    path: string,
    data: string | Uint8Array | AsyncIterable<Uint8Array>,
    { signal, overwrite = false }: WriteOptions = {},
  ): Promise<number> {
    const body = typeof data === 'string' ? Buffer.from(data) : data;
    const whole = body instanceof Uint8Array;
    const action = `write ${path}`;
    let begun = false;
    const upload = async (namenode: NameNode): Promise<number> => {
      begun = false;
      const operation = { method: 'PUT', op: 'CREATE', path, params: { overwrite } } as const;
      const datanode = await this.redirect(namenode, operation, action, signal);
      begun = true;
      return datanode.upload(body, action);
    };
    const sent = await this.failover.attempt(upload, {
      signal,
      repeatable: () => overwrite || !begun,
      possible: () => whole || !begun,
    });
    // With a Content-Length, the DataNode has checked the length itself.
    if (whole) return sent;
    const stored = (await this.stat(path, { signal }))?.length;
    if (stored === sent) return sent;
    throw new HdfsError(`HDFS could not ${action}: ${sent} bytes were sent and ${stored ?? 0} stored.`, {
      transient: true,
    });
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
    const reply = await this.call(
      { method: 'PUT', op: 'MKDIRS', path },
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

  close(): void {
    this.connections.close();
  }

  private call<T>(
    operation: Operation,
    action: string,
    schema: z.ZodType<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    const send = async (namenode: NameNode): Promise<T> => {
      const reply = await namenode.send(operation, signal);
      const parsed = schema.safeParse(reply.body === '' ? undefined : (parseJson(reply.body) ?? reply.body));
      if (reply.status === 200 && parsed.success) return parsed.data;
      throw replyError(reply, namenode.label, action);
    };
    return this.failover.attempt(send, { signal, repeatable: () => !operation.once });
  }

  private async download(namenode: NameNode, path: string, signal?: AbortSignal): Promise<Readable> {
    const action = `read ${path}`;
    return (await this.redirect(namenode, { method: 'GET', op: 'OPEN', path }, action, signal)).download(
      action,
    );
  }

  private async redirect(
    namenode: NameNode,
    operation: Operation,
    action: string,
    signal?: AbortSignal,
  ): Promise<DataNode> {
    const reply = await namenode.send(operation, signal);
    if (reply.status !== 307 || reply.location === undefined) throw replyError(reply, namenode.label, action);
    return new DataNode(
      reachableUrl(reply.location, namenode.url, this.settings.datanodes),
      this.connections,
      signal,
    );
  }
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
