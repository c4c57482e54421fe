import { UsageError } from '../../errors.js';

/** A JDBC URL, taken apart. It may hold a password: show only `address`. */
export interface JdbcUrl {
  host: string;
  port: number;
  /** `host:port` */
  address: string;
  database: string | undefined;
  user: string | undefined;
  password: string | undefined;
  /** The account that statements run as, in place of the one that signs in. */
  proxyUser: string | undefined;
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

const KERBEROS = 'Kerberos is not supported. Connect through a gateway such as Knox, or with LDAP.';
const STORES = 'Java key stores are not supported.';
const REFUSED: Readonly<Record<string, string>> = {
  principal: KERBEROS,
  kerberosauthtype: KERBEROS,
  servicediscoverymode: 'ZooKeeper discovery is not supported. Name one server.',
  ssltruststore: `${STORES} Export the certificate (keytool -exportcert -rfc) and give it as sslCaFile=FILE.`,
  sslkeystore: STORES,
};

const IGNORED: Readonly<Record<string, string>> = {
  initfile:
    'initFile in the JDBC URL is not run. Give its settings after `?` in the URL, or use -i in farehouse-beeline.',
};

type Invalid = (why: string) => UsageError;

/** Reads `jdbc:hive2://host:port/db;sessionVars?hiveConf#hiveVars`. */
export function parseJdbcUrl(url: string): JdbcUrl {
  const invalid: Invalid = (why) => new UsageError(`Cannot use \`${redactUrl(url)}\`. ${why}`);
  const [, authority, database, sessionText, confText, varsText] = SHAPE.exec(url.trim()) ?? [];
  if (authority === undefined) throw invalid('Expected jdbc:hive2://HOST:PORT/DATABASE.');

  const given = Object.entries(pairs(sessionText));
  refuseUnsupported(given, invalid);
  const session = new Map(given.map(([key, value]) => [key.toLowerCase(), value]));
  // Older clients gave these two as Hive settings.
  const {
    'hive.server2.transport.mode': oldMode = 'binary',
    'hive.server2.thrift.http.path': oldPath = 'cliservice',
    ...conf
  } = pairs(confText);
  if (!session.has('transportmode')) session.set('transportmode', oldMode);
  return {
    ...parseAuthority(authority, invalid),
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

function parseAuthority(authority: string, invalid: Invalid): Pick<JdbcUrl, 'host' | 'port' | 'address'> {
  if (authority === '') throw invalid('Embedded mode is not supported: name a host.');
  const [, ipv6, name, portText = '10000'] = AUTHORITY.exec(authority) ?? [];
  const host = ipv6 ?? name;
  const port = Number(portText);
  if (host === undefined || port < 1 || port > 65535) throw invalid('Expected one HOST:PORT after `//`.');
  return { host, port, address: `${ipv6 === undefined ? host : `[${host}]`}:${port}` };
}

function parseMode(
  session: ReadonlyMap<string, string>,
  invalid: Invalid,
): Pick<JdbcUrl, 'transport' | 'ssl' | 'verifyCertificate'> {
  const choice = (key: string, fallback: string, ...others: string[]): string => {
    const value = session.get(key.toLowerCase())?.toLowerCase() ?? fallback;
    if (value === fallback || others.includes(value)) return value;
    throw invalid(`${key}=${value} is not supported: expected ${[fallback, ...others].join(' or ')}.`);
  };
  const isHttp = choice('transportMode', 'binary', 'http') === 'http';
  const binary = choice('auth', 'none', 'nosasl', 'ldap', 'plain', 'custom') === 'nosasl' ? 'nosasl' : 'sasl';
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
