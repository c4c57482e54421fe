import { readFileSync } from 'node:fs';
import { Agent } from 'node:http';
import { messageOf, UsageError } from '../../errors.js';

interface Settings {
  urls: readonly string[];
  user: string;
  password?: string;
  caFile?: string;
  timeoutMs?: number;
}

const DEFAULT_TIMEOUT_MS = 60_000;

/** What the NameNode and DataNode requests share: sockets, trust, credentials and the deadline. */
export class Connections {
  readonly timeoutMs: number;
  private readonly agents = new Map<string, Promise<Agent>>();

  constructor(private readonly settings: Settings) {
    this.timeoutMs = settings.timeoutMs ?? DEFAULT_TIMEOUT_MS;
  }

  /** A kept-alive socket can be closed by the server just as it is used, so what cannot be repeated gets a new one. */
  agent({ protocol }: URL, keepAlive: boolean): Promise<Agent> {
    const key = `${protocol}${keepAlive}`;
    const agent = this.agents.get(key) ?? this.createAgent(protocol, keepAlive);
    this.agents.set(key, agent);
    return agent;
  }

  headers({ origin }: URL): Record<string, string> {
    const { urls, user, password } = this.settings;
    const trusted = password !== undefined && urls.some((url) => new URL(url).origin === origin);
    return {
      // WebHDFS wants this header when its CSRF protection is on.
      'X-XSRF-HEADER': 'farehouse',
      ...(trusted && { Authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` }),
    };
  }

  close(): void {
    for (const agent of this.agents.values()) {
      agent.then(
        (open) => open.destroy(),
        () => undefined,
      );
    }
    this.agents.clear();
  }

  private async createAgent(protocol: string, keepAlive: boolean): Promise<Agent> {
    if (protocol !== 'https:') return new Agent({ keepAlive });
    const https = await import('node:https');
    return new https.Agent({ keepAlive, ca: this.authority() });
  }

  private authority(): Buffer | undefined {
    const { caFile } = this.settings;
    try {
      return caFile === undefined ? undefined : readFileSync(caFile);
    } catch (error) {
      throw new UsageError(`Cannot read the CA file: ${messageOf(error)}`);
    }
  }
}
