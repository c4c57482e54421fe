import { UsageError } from '../../errors.js';

/** SASL's levels, from the weakest: signing in only, then signing each message, then encrypting it. */
export const PROTECTIONS = ['auth', 'auth-int', 'auth-conf'] as const;
export type Protection = (typeof PROTECTIONS)[number];

/** Where ZooKeeper lists the Thrift servers. */
export interface Discovery {
  /** Each is `host:port`. */
  hosts: string[];
  path: string;
}

/** A server as ZooKeeper lists it. */
export interface RegisteredServer {
  /** `host:port` */
  authority: string;
  /** Session settings, by their names in lower case. Those in the URL come first. */
  settings: ReadonlyMap<string, string>;
}

/** A JDBC URL, taken apart. It may hold a password: show only `address`. */
export interface JdbcUrl {
  host: string;
  port: number;
  /** `host:port` */
  address: string;
  /** With it, `host` and `port` are those of the first ZooKeeper. */
  discovery: Discovery | undefined;
  database: string | undefined;
  user: string | undefined;
  password: string | undefined;
  /** The account that statements run as, in place of the one that signs in. */
  proxyUser: string | undefined;
  /** The server's Kerberos principal, in which `_HOST` may stand for its host. */
  principal: string | undefined;
  leastProtection: Protection;
  transport: 'sasl' | 'nosasl' | 'http';
  /** With a leading slash. */
  httpPath: string;
  httpHeaders: Record<string, string>;
  ssl: boolean;
  verifyCertificate: boolean;
  caFile: string | undefined;
  conf: Record<string, string>;
  vars: Record<string, string>;
  /** What it asks for to no effect. */
  warnings: string[];
}

const SHAPE = /^jdbc:hive2:\/\/([^/;?#]*)(?:\/([^;?#]*))?(?:;([^?#]*))?(?:\?([^#]*))?(?:#(.*))?$/is;
const AUTHORITY = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i;

const DEFAULT_PORTS = { thrift: 10000, zookeeper: 2181 };
const STORES = 'Java key stores are not supported.';
const REFUSED: Readonly<Record<string, string>> = {
  ssltruststore: `${STORES} Export the certificate (keytool -exportcert -rfc) and give it as sslCaFile=FILE.`,
  sslkeystore: STORES,
};

const IGNORED: Readonly<Record<string, string>> = {
  initfile:
    'initFile in the JDBC URL is not run. Give its settings after `?` in the URL, or use -i in farehouse-beeline.',
};

type Invalid = (why: string) => UsageError;
/** The URL's session settings, by their names in lower case. */
type Session = ReadonlyMap<string, string>;

/** Reads `jdbc:hive2://host:port/db;sessionVars?hiveConf#hiveVars`. A `server` takes the place of a URL's ZooKeepers. */
export function parseJdbcUrl(url: string, server?: RegisteredServer): JdbcUrl {
  const invalid: Invalid = (why) => new UsageError(`Cannot use \`${redactUrl(url)}\`. ${why}`);
  const [, authority, database, sessionText, confText, varsText] = SHAPE.exec(url.trim()) ?? [];
  if (authority === undefined) throw invalid('Expected jdbc:hive2://HOST:PORT/DATABASE.');

  const given = Object.entries(pairs(sessionText));
  refuseUnsupported(given, invalid);
  const session = new Map(server?.settings);
  for (const [key, value] of given) session.set(key.toLowerCase(), value);
  // Older clients gave these two as Hive settings.
  const {
    'hive.server2.transport.mode': oldMode = 'binary',
    'hive.server2.thrift.http.path': oldPath = 'cliservice',
    ...conf
  } = pairs(confText);
  if (!session.has('transportmode')) session.set('transportmode', oldMode);
  const discovery = server ? undefined : parseDiscovery(authority, session, invalid);
  return {
    ...parseAuthority(server?.authority ?? discovery?.hosts[0] ?? authority, DEFAULT_PORTS.thrift, invalid),
    discovery,
    ...parseKerberos(session, { isComplete: !discovery }, invalid),
    ...parseMode(session, invalid),
    database: database ? decode(database) : undefined,
    user: session.get('user'),
    password: session.get('password'),
    proxyUser: session.get('hive.server2.proxy.user'),
    httpPath: (session.get('httppath') ?? oldPath).replace(/^\/?/, '/'),
    httpHeaders: headersIn(given),
    caFile: session.get('sslcafile'),
    conf,
    vars: pairs(varsText),
    warnings: Object.entries(IGNORED).flatMap(([key, warning]) => (session.has(key) ? warning : [])),
  };
}

function refuseUnsupported(given: readonly [string, string][], invalid: Invalid): void {
  for (const [key] of given) {
    const name = key.toLowerCase();
    if (Object.hasOwn(REFUSED, name)) throw invalid(`${key}: ${REFUSED[name]}`);
  }
}

function parseDiscovery(authority: string, session: Session, invalid: Invalid): Discovery | undefined {
  if (choose(session, invalid, 'serviceDiscoveryMode', ['none', 'zookeeper']) === 'none') return undefined;
  const hosts = authority
    .split(',')
    .map((host) => parseAuthority(host.trim(), DEFAULT_PORTS.zookeeper, invalid).address);
  const names = (session.get('zookeepernamespace') ?? 'hiveserver2').split('/').filter(Boolean);
  if (names.length === 0 || names.some((name) => /^\.\.?$|\p{Cc}/u.test(name)))
    throw invalid('zooKeeperNamespace must be a name such as hiveserver2.');
  return { hosts, path: `/${names.join('/')}` };
}

/** The settings are not complete while ZooKeeper may still supply a principal. */
function parseKerberos(
  session: Session,
  { isComplete }: { isComplete: boolean },
  invalid: Invalid,
): Pick<JdbcUrl, 'principal' | 'leastProtection'> {
  const principal = session.get('principal');
  const auth = session.get('auth')?.toLowerCase();
  const example = 'principal=hive/_HOST@EXAMPLE.COM';
  if (principal === undefined) {
    if (isComplete && (auth === 'kerberos' || session.has('kerberosauthtype')))
      throw invalid(`Kerberos needs the server's principal, as in ${example}.`);
    return { principal, leastProtection: 'auth' };
  }
  if (!/^[^/@\s]+\/[^/@\s]+(@[^/@\s]+)?$/.test(principal))
    throw invalid(`The principal is the server's and not yours, as in ${example}.`);
  if (auth === 'nosasl') throw invalid('Kerberos needs SASL: take out auth=noSasl or the principal.');
  const leastProtection = choose(
    session,
    invalid,
    session.has('sasl.qop') ? 'sasl.qop' : 'saslQop',
    PROTECTIONS,
  );
  return { principal, leastProtection };
}

/** A setting that has one of these values. The first is its default. */
function choose<T extends string>(
  session: Session,
  invalid: Invalid,
  key: string,
  values: readonly [T, ...T[]],
): T {
  const given = session.get(key.toLowerCase())?.toLowerCase() ?? values[0];
  const value = values.find((each) => each === given);
  if (value !== undefined) return value;
  throw invalid(`${key}=${given} is not supported: expected ${values.join(' or ')}.`);
}

function parseAuthority(
  authority: string,
  defaultPort: number,
  invalid: Invalid,
): Pick<JdbcUrl, 'host' | 'port' | 'address'> {
  if (authority === '') throw invalid('Embedded mode is not supported: name a host.');
  const [, ipv6, name, portText = defaultPort] = AUTHORITY.exec(authority) ?? [];
  const host = ipv6 ?? name;
  const port = Number(portText);
  if (host === undefined || port < 1 || port > 65535) throw invalid('Expected one HOST:PORT after `//`.');
  return { host, port, address: `${ipv6 === undefined ? host : `[${host}]`}:${port}` };
}

function parseMode(
  session: Session,
  invalid: Invalid,
): Pick<JdbcUrl, 'transport' | 'ssl' | 'verifyCertificate'> {
  const choice = (key: string, ...values: [string, ...string[]]): string =>
    choose(session, invalid, key, values);
  const isHttp = choice('transportMode', 'binary', 'http') === 'http';
  const binary =
    choice('auth', 'none', 'nosasl', 'ldap', 'plain', 'custom', 'kerberos') === 'nosasl' ? 'nosasl' : 'sasl';
  return {
    transport: isHttp ? 'http' : binary,
    ssl: choice('ssl', 'false', 'true') === 'true',
    verifyCertificate: choice('sslVerify', 'true', 'false') === 'true',
  };
}

function headersIn(given: readonly [string, string][]): Record<string, string> {
  const under = (prefix: string): [string, string][] =>
    given.filter(([key]) => key.startsWith(prefix)).map(([key, value]) => [key.slice(prefix.length), value]);
  const cookie = under('http.cookie.')
    .map((pair) => pair.join('='))
    .join('; ');
  return { ...(cookie && { cookie }), ...Object.fromEntries(under('http.header.')) };
}

/** The URL without passwords, tokens and header values, for messages and history. */
export function redactUrl(url: string): string {
  return url
    .replace(
      /([;?#](?:[^=;?#]*(?:password|secret|token)[^=;?#]*|http\.(?:header|cookie)\.[^=;]*)=)[^;]*/gi,
      '$1***',
    )
    .replace(/\/\/[^/;]*@/, '//***@');
}

function pairs(text = ''): Record<string, string> {
  return Object.fromEntries(
    [...text.matchAll(/([^;=]+)=([^;]*)/g)].map(([, key = '', value = '']) => [
      decode(key.trim()),
      decode(value),
    ]),
  );
}

/** As Hive's driver does. Text that is no valid encoding, such as `50%off`, can only mean itself. */
function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
