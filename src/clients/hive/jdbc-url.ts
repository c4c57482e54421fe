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
  transport: 'sasl' | 'nosasl' | 'http';
  /** With a leading slash. */
  httpPath: string;
  httpHeaders: Record<string, string>;
  ssl: boolean;
  verifyCertificate: boolean;
  caFile: string | undefined;
  conf: Record<string, string>;
  vars: Record<string, string>;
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

/** Reads `jdbc:hive2://host:port/db;sessionVars?hiveConf#hiveVars`. */
export function parseJdbcUrl(url: string): JdbcUrl {
  const invalid = (why: string): UsageError => new UsageError(`Cannot use \`${redactUrl(url)}\`. ${why}`);
  const [, authority, database, sessionText, confText, varsText] = SHAPE.exec(url.trim()) ?? [];
  if (authority === undefined) throw invalid('Expected jdbc:hive2://HOST:PORT/DATABASE.');

  const given = Object.entries(pairs(sessionText));
  const session = new Map(given.map(([key, value]) => [key.toLowerCase(), value]));
  for (const [key] of given) {
    const name = key.toLowerCase();
    if (Object.hasOwn(REFUSED, name)) throw invalid(`${key}: ${REFUSED[name]}`);
  }
  if (authority === '') throw invalid('Embedded mode is not supported: name a host.');
  const [, ipv6, name, portText = '10000'] = AUTHORITY.exec(authority) ?? [];
  const [host, port] = [ipv6 ?? name, Number(portText)];
  if (host === undefined || port < 1 || port > 65535) throw invalid('Expected one HOST:PORT after `//`.');

  const choice = (key: string, fallback: string, ...others: string[]): string => {
    const value = session.get(key.toLowerCase())?.toLowerCase() ?? fallback;
    if (value === fallback || others.includes(value)) return value;
    throw invalid(`${key}=${value} is not supported: expected ${[fallback, ...others].join(' or ')}.`);
  };
  // Older clients gave these two as Hive settings.
  const {
    'hive.server2.transport.mode': oldMode = 'binary',
    'hive.server2.thrift.http.path': oldPath = 'cliservice',
    ...conf
  } = pairs(confText);
  if (!session.has('transportmode')) session.set('transportmode', oldMode);
  const http = choice('transportMode', 'binary', 'http') === 'http';
  const noSasl = choice('auth', 'none', 'nosasl', 'ldap', 'plain', 'custom') === 'nosasl';
  return {
    host,
    port,
    address: `${ipv6 === undefined ? host : `[${host}]`}:${port}`,
    database: database || undefined,
    user: session.get('user'),
    password: session.get('password'),
    transport: http ? 'http' : noSasl ? 'nosasl' : 'sasl',
    httpPath: (session.get('httppath') ?? oldPath).replace(/^\/?/, '/'),
    httpHeaders: Object.fromEntries(
      given.flatMap(([key, value]) => (key.startsWith('http.header.') ? [[key.slice(12), value]] : [])),
    ),
    ssl: choice('ssl', 'false', 'true') === 'true',
    verifyCertificate: choice('sslVerify', 'true', 'false') === 'true',
    caFile: session.get('sslcafile'),
    conf,
    vars: pairs(varsText),
  };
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
    [...text.matchAll(/([^;=]+)=([^;]*)/g)].map(([, key = '', value = '']) => [key.trim(), value]),
  );
}
