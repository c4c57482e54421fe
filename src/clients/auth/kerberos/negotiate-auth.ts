import type { KerberosLogin } from '../../../profile.js';
import type { Authenticator } from '../authenticator.js';
import { refusedTicketError } from './kerberos-error.js';

/**
 * HTTP's Negotiate scheme (SPNEGO), for the origins of a service's `urls` and no other. A DataNode needs none: the
 * NameNode's redirect holds a token.
 */
export function negotiateAuth(
  login: KerberosLogin,
  urls: readonly string[],
  principal?: string,
): Authenticator {
  const origins = urls.map((url) => new URL(url).origin);
  return {
    async authorize({ origin, hostname }) {
      if (!origins.includes(origin)) return undefined;
      const { SecurityContext } = await import('./security-context.js');
      const context = await SecurityContext.open(login, { host: hostname, principal });
      context.close();
      return `Negotiate ${context.token.toString('base64')}`;
    },
    explainRefusal: ({ origin }, page) => refusedTicketError(origin, page),
  };
}
