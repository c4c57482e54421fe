import { randomInt } from 'node:crypto';
import { messageOf } from '../../errors.js';
import { ConnectionError } from './errors.js';
import type { Discovery, RegisteredServer } from './jdbc-url.js';
import { readChildren, UnreadableNodeError } from './zookeeper.js';

/** A host that is off gives silence, and the next one should be asked soon. */
const HOST_LIMIT_MS = 5000;
/** The settings that a server publishes, and their names in a URL. */
const URL_KEYS = {
  'transport.mode': 'transportmode',
  'thrift.http.path': 'httppath',
  'use.SSL': 'ssl',
};

/** The Thrift servers that are registered in ZooKeeper, in a random order, which spreads sessions among them. */
export async function discoverServers(
  discovery: Discovery,
  signal?: AbortSignal,
): Promise<RegisteredServer[]> {
  const servers = (await readEntries(discovery, signal)).flatMap((entry) => parseEntry(entry) ?? []);
  if (servers.length > 0) return shuffled(servers);
  throw new ConnectionError(
    `No Thrift server is registered under ${discovery.path} in ZooKeeper. Check zooKeeperNamespace in the URL, and see that a server is running.`,
  );
}

/** An entry is `host:port`, or the server's settings as `name=value` between semicolons. */
export function parseEntry(entry: string): RegisteredServer | undefined {
  if (/^[\w.-]+:\d+$/.test(entry)) return { authority: entry, settings: new Map() };
  const pairs = [...entry.matchAll(/hive\.server2\.([^=;]+)=([^;]*)/g)];
  const published = new Map(pairs.map(([, name, value]) => [name, value]));
  const host = published.get('thrift.bind.host');
  const isHttp = published.get('transport.mode')?.toLowerCase() === 'http';
  const port = published.get(isHttp ? 'thrift.http.port' : 'thrift.port');
  if (!host || !port) return undefined;

  const settings = new Map<string, string>();
  for (const [name, key] of Object.entries(URL_KEYS)) {
    const value = published.get(name);
    if (value) settings.set(key, value);
  }
  const authentication = published.get('authentication')?.toUpperCase();
  const principal = published.get('authentication.kerberos.principal');
  if (authentication === 'NOSASL') settings.set('auth', 'nosasl');
  if (authentication === 'KERBEROS' && principal) settings.set('principal', principal);
  return { authority: `${host}:${port}`, settings };
}

async function readEntries({ hosts, path }: Discovery, signal?: AbortSignal): Promise<string[]> {
  const failures: string[] = [];
  for (const host of shuffled(hosts)) {
    const limit = AbortSignal.timeout(HOST_LIMIT_MS);
    try {
      return await readChildren(host, path, signal ? AbortSignal.any([signal, limit]) : limit);
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof UnreadableNodeError) {
        const cure = 'Make it readable by all, or name one Thrift server in the URL.';
        throw new ConnectionError(`ZooKeeper does not let ${error.message} be read. ${cure}`, {
          transient: false,
        });
      }
      failures.push(`${host} (${limit.aborted ? 'no answer' : messageOf(error) || 'no connection'})`);
    }
  }
  throw new ConnectionError(
    `Cannot reach ZooKeeper at ${failures.join(', ')}. Check the hosts and ports in the URL, and see that it is running.`,
  );
}

function shuffled<T>(items: readonly T[]): T[] {
  const result: T[] = [];
  for (const item of items) result.splice(randomInt(result.length + 1), 0, item);
  return result;
}
