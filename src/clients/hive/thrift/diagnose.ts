import { NOT_SENT_AGAIN } from '../../auth/password-guard.js';
import { asksForKerberos, type Reply } from '../../http/http-client.js';
import type { HttpError } from '../../http/http-error.js';
import { ConnectionError } from '../errors.js';
import type { Target } from './channel.js';

const UNTRUSTED = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/;

/** The server closed the connection before it had sent anything. */
export class HangUpError extends ConnectionError {}

/** The server refused the user's name or password. */
export class SignInError extends ConnectionError {}

function cannotConnect(target: Target, why: string, transient: boolean, cause?: unknown): ConnectionError {
  return new ConnectionError(`Cannot connect to the Thrift server at ${target.address}: ${why}`, {
    transient,
    cause,
  });
}

/** The URL settings that would make us speak differently. */
function otherModes({ ssl, transport }: Target): string {
  const others = {
    http: ['no transportMode=http'],
    sasl: ['transportMode=http', 'auth=noSasl'],
    nosasl: ['transportMode=http', 'no auth=noSasl'],
  };
  const modes = [...others[transport], ssl ? 'no ssl=true' : 'ssl=true'];
  return `Check the port, and whether the URL needs ${modes.join(', or ')}.`;
}

export function socketError(
  target: Target,
  error: NodeJS.ErrnoException,
  answered: boolean,
): ConnectionError {
  const code = error.code ?? error.message;
  const failed = (why: string, transient: boolean): ConnectionError =>
    cannotConnect(target, why, transient, error);
  if (answered) return closedError(target, true, code);
  if (code === 'ECONNREFUSED') {
    return failed('the connection was refused. Is the server running, and is the port right?', true);
  }
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') return failed('the host name was not found.', true);
  if (UNTRUSTED.test(code)) {
    const fix = 'Give its CA with sslCaFile=FILE in the URL, or turn the check off with sslVerify=false.';
    return failed(`its certificate is not trusted (${error.message.trim()}). ${fix}`, false);
  }
  if (/^ERR_SSL_|^EPROTO$/.test(code)) {
    return failed(
      `the TLS handshake failed (${code}). If it does not use TLS, take ssl=true out of the URL.`,
      false,
    );
  }
  if (code.startsWith('HPE_')) return failed(`it does not answer in HTTP. ${otherModes(target)}`, false);
  if (code === 'ECONNRESET' || code === 'EPIPE') return closedError(target, false);
  return failed(`${code}.`, true);
}

export function requestError(target: Target, error: HttpError, answered: boolean): ConnectionError {
  if (error.proxy !== undefined && !error.isTlsFailure)
    return cannotConnect(target, `${error.message}.`, error.transient, error);
  if (error.code === 'ETIMEDOUT' && !answered)
    return cannotConnect(target, `${error.message}. ${otherModes(target)}`, true, error);
  return socketError(target, error, answered);
}

export function closedError(target: Target, answered: boolean, code?: string): ConnectionError {
  if (!answered) {
    return new HangUpError(
      cannotConnect(target, `it closed the connection. ${otherModes(target)}`, true).message,
    );
  }
  const why = code === undefined ? '' : ` (${code})`;
  return new ConnectionError(`Lost the connection to the Thrift server at ${target.address}${why}.`);
}

export function silenceError(target: Target, answered: boolean, ms: number): ConnectionError {
  const silence = `did not answer within ${Math.round(ms / 100) / 10} s.`;
  if (answered) return new ConnectionError(`The Thrift server at ${target.address} ${silence}`);
  const patience =
    target.transport === 'sasl' ? '' : ' If it is only slow, give the profile a longer `timeout`.';
  return cannotConnect(target, `it ${silence} ${otherModes(target)}${patience}`, true);
}

export function refusedSignIn(target: Target, reason: string): ConnectionError {
  if (/mechanism/i.test(reason)) return needsKerberos(target);
  const why = `it refused the user \`${target.user}\`. Check the user name and the password. ${NOT_SENT_AGAIN}`;
  return new SignInError(cannotConnect(target, why, false).message, { transient: false });
}

function needsKerberos(target: Target): ConnectionError {
  const cure =
    "Add the server's principal to the URL, as in ;principal=hive/_HOST@EXAMPLE.COM, and run `kinit`.";
  return cannotConnect(target, `it takes no password, and probably requires Kerberos. ${cure}`, false);
}

export function needsNoSasl(target: Target): ConnectionError {
  return cannotConnect(target, 'it does not use SASL. Add ;auth=noSasl to the URL.', false);
}

/** Names the protocol that a reply's first bytes belong to. */
export function wrongProtocol(target: Target, reply: Buffer, cause?: unknown): ConnectionError {
  const failed = (why: string): ConnectionError => cannotConnect(target, why, false, cause);
  if (reply.toString('latin1', 0, 5) === 'HTTP/') {
    return failed(
      'it speaks HTTP. Check the port, or add ;transportMode=http;httpPath=cliservice to the URL.',
    );
  }
  if (cause === undefined && reply[0] === 0x15) return failed('it speaks TLS. Add ;ssl=true to the URL.');
  if (cause === undefined && (reply[0] === 3 || reply[0] === 4)) {
    return failed('it uses SASL. Take auth=noSasl out of the URL.');
  }
  return failed(`its answer is not Thrift. ${otherModes(target)}`);
}

export function statusError(target: Target, reply: Reply): ConnectionError {
  const { status } = reply;
  if (status === 401 && asksForKerberos(reply)) return needsKerberos(target);
  if (status === 401 || status === 403) return refusedSignIn(target, '');
  const hint = status < 500 ? ` Check httpPath, which is now \`${target.httpPath.slice(1)}\`.` : '';
  return cannotConnect(target, `it answered HTTP ${status}.${hint}`, status >= 500 || status === 429);
}
