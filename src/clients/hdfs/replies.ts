import * as z from 'zod';
import { parseJson } from '../../parse-json.js';
import { NEEDS_KERBEROS } from '../auth/choose-authenticator.js';
import { NOT_SENT_AGAIN } from '../auth/password-guard.js';
import { asksForKerberos, refusesSignIn, type Reply } from '../http/http-client.js';
import type { HttpError } from '../http/http-error.js';
import { HdfsError } from './hdfs.js';

export interface Server {
  /** Such as `the NameNode at http://nn1:9870`. */
  label: string;
  isGateway?: boolean;
}

/** A request that got no whole answer. Unless it was `unsent`, the server may have carried it out. */
export class ConnectionError extends HdfsError {
  readonly unsent: boolean;
  readonly hasHungUp: boolean;

  constructor({ label }: Server, cause: HttpError, hint = '') {
    const advice = cause.isTlsFailure ? 'Check the scheme of the URL, and `ca_file` in the profile.' : hint;
    super(`Lost or could not reach ${label}: ${cause.message}. ${advice}`.trim(), {
      transient: cause.transient,
    });
    this.unsent = cause.unsent;
    this.hasHungUp = !cause.unsent && ['EPIPE', 'ECONNRESET'].includes(cause.code);
  }
}

/** It says nothing against the NameNode that named the DataNode. */
export class DataNodeError extends ConnectionError {}

/** Knox gives a server error for a NameNode that is standby or in safe mode, as for any other fault behind it. */
export class GatewayError extends HdfsError {}

const remoteException = z.object({
  RemoteException: z.object({ exception: z.string(), message: z.string().nullish() }),
});

const PASSING =
  /^(Standby|Retriable|SafeMode|ObserverRetryOnActive|Connect|BlockMissing|EOF|Socket\w*)Exception$/;
const DATANODES_AWAY =
  /Failed to find datanode|could only be (written|replicated) to|datanodes .* are bad|Failed on local exception/;
const HINTS: [RegExp, string][] = [
  [
    /"user\.name".*does not belong to the domain/,
    ' Give `user` in the profile as HDFS knows it. If the Thrift server needs another name, add ;user=NAME to `jdbc`.',
  ],
  [
    /^Permission denied/,
    ' Sign in as an account that may, or have the owner grant it with `hdfs dfs -setfacl`: see "Permissions" in docs/deployment.md.',
  ],
];

/** The error that a reply stands for. `action` says what was tried, such as `list /data`. */
export function replyError(
  reply: Pick<Reply, 'status' | 'body'> & Partial<Reply>,
  server: Server,
  action: string,
): HdfsError {
  const { status, body } = reply;
  const remote = remoteException.safeParse(parseJson(body.toString())).data?.RemoteException;
  if (remote) return exceptionError(remote.exception, remote.message ?? '', action);

  const answered = `HDFS could not ${action}: ${server.label} answered HTTP ${status}.`;
  if (refusesSignIn(reply)) {
    if (asksForKerberos(reply)) return new HdfsError(`${answered} ${NEEDS_KERBEROS}`);
    return new HdfsError(`${answered} Check \`user\` and \`password\` in the profile. ${NOT_SENT_AGAIN}`);
  }
  if (status >= 500) {
    const Failure = server.isGateway ? GatewayError : HdfsError;
    return new Failure(`${answered} The server, or a gateway before it, is failing.`, { transient: true });
  }
  return new HdfsError(`${answered} That is not a WebHDFS answer: check \`webhdfs\` in the profile.`, {
    transient: status === 429,
  });
}

function exceptionError(named: string, message: string, action: string): HdfsError {
  const detail = message.replace(/\b(delegation|token)=[^\s&,]+/gi, '$1=***');
  const summary = detail
    .replace(/\n\s+at [^]*/, '')
    .replace(/\s+/g, ' ')
    .trim();
  // A DataNode passes the NameNode's refusal on under a more general name.
  const exception = /Name node is in safe mode/.test(summary) ? 'SafeModeException' : named;
  const transient = PASSING.test(exception) || DATANODES_AWAY.test(summary);
  const hint = HINTS.find(([pattern]) => pattern.test(summary))?.[1] ?? '';
  return new HdfsError(`HDFS could not ${action}: ${summary} (${exception})${hint}`, {
    exception,
    transient,
    detail,
  });
}
