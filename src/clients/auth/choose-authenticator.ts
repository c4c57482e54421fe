import type { KerberosLogin } from '../../profile.js';
import type { Authenticator } from './authenticator.js';
import { basicAuth, type Credentials } from './basic-auth.js';
import { negotiateAuth } from './kerberos/negotiate-auth.js';

export const NEEDS_KERBEROS = 'It requires Kerberos: add `kerberos: true` to the profile, and run `kinit`.';

/** How a profile signs in to WebHDFS or Livy. Beside Kerberos, a password is for the Thrift server alone. */
export function chooseAuthenticator(
  settings: Credentials & { kerberos?: KerberosLogin },
  urls: readonly string[],
): Authenticator | undefined {
  return settings.kerberos ? negotiateAuth(settings.kerberos, urls) : basicAuth(settings, urls);
}
