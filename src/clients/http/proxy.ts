import { BlockList, isIP } from 'node:net';
import { UsageError } from '../../errors.js';

const THIS_MACHINE = ['localhost', '127.0.0.0/8', '0.0.0.0', '::1'];

/**
 * The proxy that the environment names for a URL. `NO_PROXY` is read as curl reads it: a name covers its subdomains,
 * and an address may be a range. The package `proxy-from-env` does neither, and clusters are listed in both ways.
 */
export function proxyFor(url: URL, env: NodeJS.ProcessEnv = process.env): URL | undefined {
  const read = (name: string): string => (env[name.toLowerCase()] || env[name] || '').trim();
  const variable = url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const address = read(variable);
  if (address === '') return undefined;
  const direct = [
    ...THIS_MACHINE,
    ...read('NO_PROXY')
      .toLowerCase()
      .split(/[\s,]+/),
  ];
  return direct.some((entry) => covers(entry, url)) ? undefined : parseProxy(variable, address);
}

function covers(entry: string, url: URL): boolean {
  if (entry === '*') return true;
  const [, pattern = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  const defaultPort = url.protocol === 'https:' ? '443' : '80';
  if (port !== undefined && port !== (url.port || defaultPort)) return false;
  const host = bare(url.hostname);
  if (isIP(host) !== 0) return isInRange(host, bare(pattern));
  return `.${host}`.endsWith(`.${bare(pattern).replace(/^\*?\./, '')}`);
}

function bare(host: string): string {
  return host.replace(/^\[|\]$|\.$/g, '');
}

function isInRange(address: string, range: string): boolean {
  const [, network = '', prefix] = /^([^/]*)(?:\/(\d+))?$/.exec(range) ?? [];
  if (isIP(network) !== isIP(address)) return false;
  const family = isIP(address) === 4 ? 'ipv4' : 'ipv6';
  const allBits = family === 'ipv4' ? 32 : 128;
  const list = new BlockList();
  list.addSubnet(network, Math.min(Number(prefix ?? allBits), allBits), family);
  return list.check(address, family);
}

/** The address may hold a password, so the message does not show it. */
function parseProxy(variable: string, address: string): URL {
  const text = address.includes('://') ? address : `http://${address}`;
  if (/^https?:/i.test(text) && URL.canParse(text)) return new URL(text);
  throw new UsageError(
    `${variable} must be an http or https URL, such as http://proxy:3128. To reach a host without it, list the host in NO_PROXY.`,
  );
}
