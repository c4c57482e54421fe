import { readFileSync } from 'node:fs';
import { messageOf, UsageError } from '../../errors.js';
import { StatementError } from '../../sql/statement-error.js';
import { SessionEndedError } from './errors.js';
import { parseJdbcUrl } from './jdbc-url.js';
import type { ConnectOptions, HiveSession } from './session.js';
import { ThriftSession } from './thrift-session.js';
import type { Target } from './thrift/channel.js';
import { Connection } from './thrift/connection.js';
import { HangUpError, needsNoSasl } from './thrift/diagnose.js';
import { openSocketChannel } from './thrift/socket-channel.js';

const DEFAULT_TIMEOUT_MS = 120_000;
/** HIVE_CLI_SERVICE_PROTOCOL_V10 */
const PROTOCOL = 9;
const PROBE = { afterMs: 2000, timeoutMs: 5000 };

/** Connects, signs in and opens a session. */
export async function connect(options: ConnectOptions): Promise<HiveSession> {
  const { signal } = options;
  const target = targetOf(options);
  const openChannel =
    target.transport === 'http'
      ? (await import('./thrift/http-channel.js')).openHttpChannel
      : openSocketChannel;
  signal?.throwIfAborted();

  const connection = new Connection(target, openChannel);
  const abort = (): void => void connection.destroy();
  signal?.addEventListener('abort', abort);
  const probe = setTimeout(() => {
    void answersWithoutSasl(connection).then((yes) => yes && connection.destroy(needsNoSasl(target)));
  }, PROBE.afterMs);
  try {
    // Without SASL or HTTP, this call is the only place for a user's name.
    const credentials =
      target.transport === 'nosasl' ? { username: target.user, password: target.password } : {};
    const { sessionHandle } = await connection.call((driver) =>
      driver.openSession({
        client_protocol: PROTOCOL,
        configuration: configurationOf(target),
        ...credentials,
      }),
    );
    return new ThriftSession(connection, sessionHandle);
  } catch (error) {
    connection.destroy();
    signal?.throwIfAborted();
    if (error instanceof HangUpError && (await answersWithoutSasl(connection))) throw needsNoSasl(target);
    throw error;
  } finally {
    clearTimeout(probe);
    signal?.removeEventListener('abort', abort);
  }
}

function targetOf(options: ConnectOptions): Target {
  const url = parseJdbcUrl(options.url);
  const caFile = url.caFile ?? options.caFile;
  return {
    ...url,
    // As in Hive's JDBC driver, the URL's user and password come first.
    user: url.user || options.user || 'anonymous',
    password: url.password || options.password || 'anonymous',
    conf: { ...url.conf, ...options.conf },
    vars: { ...url.vars, ...options.vars },
    ca: url.ssl && caFile !== undefined ? readCaFile(caFile) : undefined,
    timeoutMs: Math.min(options.timeoutMs ?? DEFAULT_TIMEOUT_MS, 2 ** 30),
  };
}

function readCaFile(path: string): string {
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    throw new UsageError(`Cannot read the CA file: ${messageOf(error)}`);
  }
  if (!text.includes('-----BEGIN ')) throw new UsageError(`The CA file ${path} is not in PEM format.`);
  return text;
}

function configurationOf({ conf, vars, database }: Target): Record<string, string> {
  const prefixed = (prefix: string, values: Record<string, string>): [string, string][] =>
    Object.entries(values).map(([key, value]) => [prefix + key, value]);
  return Object.fromEntries([
    ...prefixed('set:hiveconf:', conf),
    ...prefixed('set:hivevar:', vars),
    ...prefixed('use:', database === undefined ? {} : { database }),
  ]);
}

/** A server without SASL hangs up at our greeting, or takes it for the start of a long message. A plain call shows it. */
async function answersWithoutSasl(connection: Connection): Promise<boolean> {
  if (connection.answered || connection.target.transport !== 'sasl') return false;
  const timeoutMs = Math.min(PROBE.timeoutMs, connection.target.timeoutMs);
  const nobody = { sessionId: { guid: Buffer.alloc(16), secret: Buffer.alloc(16) } };
  return connection
    .callAside((driver) => driver.closeSession({ sessionHandle: nobody }), { transport: 'nosasl', timeoutMs })
    .then(
      () => true,
      (error) => error instanceof StatementError || error instanceof SessionEndedError,
    );
}
