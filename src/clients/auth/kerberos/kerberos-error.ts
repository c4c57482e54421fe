import { FarehouseError, type FarehouseErrorOptions } from '../../../errors.js';
import type { KerberosLogin } from '../../../profile.js';

/** A failure to sign in with Kerberos. It never holds a token or a key. */
export class KerberosError extends FarehouseError {
  constructor(
    problem: string,
    readonly cure: string,
    options?: FarehouseErrorOptions,
  ) {
    super(`${problem} ${cure}`, options);
  }
}

/** The KDC has no principal for the service under that host name. */
export class UnknownServiceError extends KerberosError {}

const SET_CLOCKS =
  'Set the clocks of this machine, the KDC and the server by NTP: Kerberos allows them to differ by five minutes.';
const USE_KEYTAB = 'For a schedule, give `kerberos` in the profile a `principal` and a `keytab`.';

/** Explains what the Kerberos library `said` when it was asked for a ticket to `service`. */
export function noTicketError(said: string, service: string, login: KerberosLogin): KerberosError {
  const problem = (what: string): string => `Cannot sign in to ${service} with Kerberos: ${what} (${said}).`;
  if (/clock skew|not yet valid/i.test(said))
    return new KerberosError(problem('the clocks differ'), SET_CLOCKS);
  if (/Server .*not found in Kerberos database/.test(said)) {
    return new UnknownServiceError(
      problem('the KDC does not know that service'),
      "Write the host in the URL as it is in the service's principal, and check any `principal=` in the JDBC URL.",
    );
  }
  if (/Cannot (contact any|find|resolve).* KDC|default realm|configuration file/i.test(said)) {
    return new KerberosError(
      problem('no KDC was reached'),
      'Check the realm and its `kdc` in /etc/krb5.conf, or in the file that KRB5_CONFIG names, and see that the KDC is running.',
      { transient: /Cannot (contact|resolve)/.test(said) },
    );
  }
  if (login.keytab !== undefined) {
    return new KerberosError(
      problem(`the keytab gave no ticket for ${login.principal ?? 'its first principal'}`),
      'Check that `principal` is one that `klist -k KEYTAB` lists, and that the keytab is readable and has its current keys.',
    );
  }
  const kinit = login.principal === undefined ? '`kinit`' : `\`kinit ${login.principal}\``;
  if (/expired/i.test(said))
    return new KerberosError(problem('your ticket has expired'), `Run ${kinit} again. ${USE_KEYTAB}`);
  return new KerberosError(problem('you have no ticket'), `Run ${kinit}. ${USE_KEYTAB}`);
}

/** Explains a server's refusal of a ticket. Only known phrases of its `answer` are repeated, since it may echo a token. */
export function refusedTicketError(server: string, answer: string): KerberosError {
  const refused = `${server} refused the Kerberos ticket`;
  if (/clock skew|not yet valid/i.test(answer))
    return new KerberosError(`${refused}: the clocks differ.`, SET_CLOCKS);
  if (/ticket expired/i.test(answer))
    return new KerberosError(`${refused}: it has expired.`, `Run \`kinit\` again. ${USE_KEYTAB}`);
  if (/not authori[sz]ed|unauthorized to/i.test(answer)) {
    return new KerberosError(
      `${server} does not let this principal in.`,
      "Sign in as another, or ask the cluster's administrator for access.",
    );
  }
  return new KerberosError(
    `${refused}.`,
    "Check that the URL's host, and any `principal=` in the JDBC URL, are the server's own, and that the clocks agree. If its keys have changed, run `kinit` again.",
  );
}
