import type { HttpClient } from '../http/http-client.js';
import { DataNode } from './datanode.js';
import type { NameNode, Operation } from './namenode.js';
import { DataNodeError, replyError } from './replies.js';

export interface TransferOptions {
  http: HttpClient;
  /** The profile's `datanodes`. */
  rewrites: Readonly<Record<string, string>> | undefined;
  /** What is tried, such as `read /data/a`. */
  action: string;
  signal: AbortSignal | undefined;
}

const REDIRECT = 307;

/**
 * One read or write, over all its tries. A NameNode goes on naming a stopped DataNode for ten minutes, so each try
 * tells it which ones have failed.
 */
export class Transfer {
  private readonly failedHosts = new Set<string>();

  constructor(
    private readonly operation: Operation,
    private readonly options: TransferOptions,
  ) {}

  async attempt<T>(namenode: NameNode, work: (datanode: DataNode) => Promise<T>): Promise<T> {
    const { http, rewrites, action, signal } = this.options;
    const named = await this.locate(namenode);
    // A redirect to the NameNode's own origin is a gateway's, and hides the DataNode.
    const isHidden = named.origin === namenode.url.origin;
    const reachable = isHidden ? named : rewrite(named, rewrites);
    try {
      return await work(new DataNode(reachable, http, action, signal));
    } catch (error) {
      if (error instanceof DataNodeError && !isHidden) await this.exclude(named, reachable);
      throw error;
    }
  }

  private async locate(namenode: NameNode): Promise<URL> {
    const { operation, failedHosts } = this;
    const excluded = failedHosts.size > 0 && { excludedatanodes: [...failedHosts].join() };
    const params = { ...operation.params, ...excluded };
    const reply = await namenode.send({ ...operation, params }, this.options.signal);
    const { location } = reply.headers;
    if (reply.status === REDIRECT && location !== undefined) return new URL(location, namenode.url);
    if (!excluded) throw replyError(reply, namenode, this.options.action);
    // There may be no other DataNode, and one that failed may be back.
    failedHosts.clear();
    return this.locate(namenode);
  }

  /** The NameNode redirects by name, and looks an excluded DataNode up by its IP address. */
  private async exclude({ hostname }: URL, reachable: URL): Promise<void> {
    // It would take the colons of an IPv6 address for a port.
    if (hostname.includes(':')) return;
    this.failedHosts.add(hostname);
    if (reachable.hostname !== hostname) return;
    const { lookup } = await import('node:dns/promises');
    const found = await lookup(hostname, 4).catch(() => undefined);
    if (found) this.failedHosts.add(found.address);
  }
}

function rewrite(named: URL, rewrites: TransferOptions['rewrites'] = {}): URL {
  const hosts = new Map(Object.entries(rewrites));
  const url = new URL(named);
  url.host = hosts.get(url.host) ?? hosts.get(url.hostname) ?? hosts.get('*') ?? url.host;
  return url;
}
