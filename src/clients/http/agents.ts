import { setMaxListeners } from 'node:events';
import { Agent } from 'node:http';

/** Servers and proxies close idle connections, and a request that meets the close has an unknown outcome. */
const IDLE_MS = 4000;

/** A client's sockets. The code for TLS and proxies is loaded only when a request needs it. */
export class Agents {
  private readonly agents = new Map<string, Promise<Agent>>();
  private closing = new AbortController();

  get({ protocol }: URL, proxy: URL | undefined, keepAlive: boolean): Promise<Agent> {
    const key = [protocol, proxy?.href, keepAlive].join();
    const agent = this.agents.get(key) ?? this.create(protocol === 'https:', proxy, keepAlive);
    this.agents.set(key, agent);
    return agent;
  }

  close(): void {
    for (const agent of this.agents.values()) agent.then((open) => open.destroy()).catch(() => undefined);
    this.agents.clear();
    this.closing.abort();
    this.closing = new AbortController();
  }

  private async create(isSecure: boolean, proxy: URL | undefined, keepAlive: boolean): Promise<Agent> {
    const options = { keepAlive, noDelay: true, timeout: keepAlive ? IDLE_MS : undefined };
    if (!proxy) return isSecure ? new (await import('node:https')).Agent(options) : new Agent(options);
    // An agent does not know of a socket until the proxy has answered, so only a signal can end one before that.
    const { signal } = this.closing;
    setMaxListeners(0, signal);
    return isSecure
      ? new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, { ...options, signal })
      : new (await import('http-proxy-agent')).HttpProxyAgent(proxy, { ...options, signal });
  }
}
