import * as z from 'zod';
import { messageOf } from '../../errors.js';
import { parseJson } from '../../parse-json.js';
import { HdfsError } from './hdfs.js';

export interface Reply {
  status: number;
  location: string | undefined;
  body: string;
}

/** A request that got no whole answer. Unless it was `unsent`, the server may have carried it out. */
export class ConnectionError extends HdfsError {
  readonly unsent: boolean;

  constructor(server: string, cause: unknown, hint = '') {
    const code = String(Reflect.get(Object(cause), 'code'));
    const untrusted = /CERT|SIGNATURE|ERR_TLS|ERR_SSL|EPROTO/.test(code);
    const advice = untrusted ? 'Check the scheme of the URL, and `ca_file` in the profile.' : hint;
    super(`Lost or could not reach ${server}: ${messageOf(cause).trim() || code}. ${advice}`.trim(), {
      transient: !untrusted,
    });
    this.unsent = /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH/.test(code);
  }
}

export class SilenceError extends Error {
  constructor(timeoutMs: number) {
    super(`no answer for ${timeoutMs / 1000} s`);
  }
}

const remoteException = z.object({
  RemoteException: z.object({ exception: z.string(), message: z.string().nullish() }),
});

const PASSING =
  /^(Standby|Retriable|SafeMode|ObserverRetryOnActive|Connect|BlockMissing|EOF|Socket\w*)Exception$/;
const DATANODES_AWAY =
  /Failed to find datanode|could only be (written|replicated) to|datanodes .* are bad|Failed on local exception/;

/** The error that a reply stands for. `action` says what was tried, such as `list /data`. */
export function replyError({ status, body }: Reply, server: string, action: string): HdfsError {
  const remote = remoteException.safeParse(parseJson(body)).data?.RemoteException;
  if (remote) {
    const detail = (remote.message ?? '').replace(/\b(delegation|token)=[^\s&,]+/gi, '$1=***');
    const summary =
      detail
        .split(/\n\s+at /)[0]
        ?.replace(/\s+/g, ' ')
        .trim() ?? '';
    // A DataNode passes the NameNode's refusal on under a more general name.
    const exception = /Name node is in safe mode/.test(summary) ? 'SafeModeException' : remote.exception;
    const transient = PASSING.test(exception) || DATANODES_AWAY.test(summary);
    return new HdfsError(`HDFS could not ${action}: ${summary} (${exception})`, {
      exception,
      transient,
      detail,
    });
  }
  const hint =
    status === 401 || status === 403
      ? 'Check `user` and `password` in the profile. Kerberos is not supported.'
      : status >= 500
        ? 'The server, or a gateway before it, is failing.'
        : 'That is not a WebHDFS answer: check `webhdfs` in the profile.';
  return new HdfsError(`HDFS could not ${action}: ${server} answered HTTP ${status}. ${hint}`, {
    transient: status >= 500 || status === 429,
  });
}
