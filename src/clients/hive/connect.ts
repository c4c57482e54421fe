import { isTransient } from '../../errors.js';
import { StatementError } from '../../sql/statement-error.js';
import { passwordGuard, type Verdict } from '../auth/password-guard.js';
import { SessionEndedError } from './errors.js';
import { parseJdbcUrl, type Discovery, type JdbcUrl } from './jdbc-url.js';
import type { ConnectOptions, HiveSession } from './session.js';
import { ThriftSession } from './thrift-session.js';
import { NO_PASSWORD, type Target } from './thrift/channel.js';
import { Connection } from './thrift/connection.js';
import { HangUpError, needsNoSasl, SignInError } from './thrift/diagnose.js';
import { openSocketChannel } from './thrift/socket-channel.js';

const DEFAULT_TIMEOUT_MS = 120_000;
/** A server in another mode than the URL's may never answer, and that should not take a whole deadline to show. */
const FIRST_ANSWER_MS = 20_000;
/** HIVE_CLI_SERVICE_PROTOCOL_V10 */
const PROTOCOL = 9;
const PROBE = { afterMs: 2000, timeoutMs: 5000 };

const warned = new Set<string>();

/** Connects, signs in and opens a session. */
export async function connect(options: ConnectOptions): Promise<HiveSession> {
  const url = parseJdbcUrl(options.url);
  url.warnings.forEach(warnOnce);
  return url.discovery ? connectToAny(url.discovery, options) : connectTo(url, options);
}

/** A server that has died stays in ZooKeeper for a while, so the next one is tried. */
async function connectToAny(discovery: Discovery, options: ConnectOptions): Promise<HiveSession> {
  const { discoverServers } = await import('./discover-servers.js');
  let failure: unknown;
  for (const server of await discoverServers(discovery, options.signal)) {
    try {
      return await connectTo(parseJdbcUrl(options.url, server), options);
    } catch (error) {
      if (!isTransient(error)) throw error;
      failure = error;
    }
  }
  throw failure;
}

function connectTo(url: JdbcUrl, options: ConnectOptions): Promise<HiveSession> {
  const { signal } = options;
  const target = targetOf(url, options);
  const open = (): Promise<HiveSession> => openSession(target, signal);
  // Over HTTP each request signs in, and the HTTP client guards the password.
  if (target.password === undefined || target.transport === 'http') return open();
  return passwordGuard(target.address, target.user, target.password).send(open, judgePassword, signal);
}

async function openSession(target: Target, signal: AbortSignal | undefined): Promise<HiveSession> {
  const openChannel =
    target.transport === 'http'
      ? (await import('./thrift/http-channel.js')).httpChannels(target)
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
      target.transport === 'nosasl'
        ? { username: target.user, password: target.password ?? NO_PASSWORD }
        : {};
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

function targetOf(url: JdbcUrl, options: ConnectOptions): Target {
  const timeoutMs = Math.min(options.timeoutMs ?? DEFAULT_TIMEOUT_MS, 2 ** 30);
  // Without SASL's greeting the first answer is that to `OpenSession`, which waits for the metastore.
  const waitsLonger = options.timeoutMs !== undefined && url.transport !== 'sasl';
  return {
    ...url,
    // As in Hive's JDBC driver, the URL's user and password come first.
    user: url.user || options.user || 'anonymous',
    password: url.principal === undefined ? url.password || options.password || undefined : undefined,
    kerberos: options.kerberos ?? {},
    conf: { ...url.conf, ...options.conf },
    vars: { ...url.vars, ...options.vars },
    trust: url.ssl ? { caFile: url.caFile ?? options.caFile, verifyCertificate: url.verifyCertificate } : {},
    timeoutMs,
    firstAnswerMs: waitsLonger ? timeoutMs : Math.min(timeoutMs, FIRST_ANSWER_MS),
  };
}

function warnOnce(warning: string): void {
  if (!warned.has(warning)) process.emitWarning(warning);
  warned.add(warning);
}

function judgePassword(outcome: PromiseSettledResult<HiveSession>): Verdict {
  if (outcome.status === 'fulfilled') return 'accepted';
  return outcome.reason instanceof SignInError ? 'refused' : 'unknown';
}

function configurationOf({ conf, vars, database, proxyUser }: Target): Record<string, string> {
  const prefixed = (prefix: string, values: Record<string, string>): Record<string, string> =>
    Object.fromEntries(Object.entries(values).map(([key, value]) => [prefix + key, value]));
  return {
    ...prefixed('set:hiveconf:', conf),
    ...prefixed('set:hivevar:', vars),
    ...(database !== undefined && { 'use:database': database }),
    ...(proxyUser !== undefined && { 'hive.server2.proxy.user': proxyUser }),
  };
}

/** A server without SASL hangs up at our greeting, or takes it for the start of a long message. A plain call shows it. */
async function answersWithoutSasl(connection: Connection): Promise<boolean> {
  if (connection.answered || connection.target.transport !== 'sasl') return false;
  const firstAnswerMs = Math.min(PROBE.timeoutMs, connection.target.timeoutMs);
  const nobody = { sessionId: { guid: Buffer.alloc(16), secret: Buffer.alloc(16) } };
  return connection
    .callAside((driver) => driver.closeSession({ sessionHandle: nobody }), {
      transport: 'nosasl',
      timeoutMs: firstAnswerMs,
      firstAnswerMs,
    })
    .then(
      () => true,
      (error) => error instanceof StatementError || error instanceof SessionEndedError,
    );
}
