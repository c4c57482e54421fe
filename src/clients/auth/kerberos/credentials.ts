import { randomUUID } from 'node:crypto';
import pLimit from 'p-limit';
import type { KerberosLogin } from '../../../profile.js';
import {
  bufferOf,
  emptyBuffer,
  GssFailure,
  loadGss,
  oid,
  type Gss,
  type Handle,
  type Out,
} from './gss-library.js';
import { noTicketError } from './kerberos-error.js';

export const KERBEROS_MECHANISM = oid('2a864886f712010202');
const NAME_TYPES = { principal: oid('2a864886f71201020201'), hostBased: oid('2a864886f71201020104') };
const INITIATE = 1;

/** The library finds its configuration in the environment, which two logins cannot share. */
const oneAtATime = pLimit(1);
/** The value that KRB5_CONFIG had, while a login's own file is in its place. */
let replaced: { config: string | undefined } | undefined;
/** A keytab's tickets stay in memory, where the library replaces them half way through their life. */
const memoryCaches = new Map<string, string>();

/** Gives `work` the login's credentials as they are now, so a later `kinit` counts. `service` is for messages. */
export function withCredentials<T>(
  login: KerberosLogin,
  service: string,
  work: (gss: Gss, credentials: Handle) => T | Promise<T>,
): Promise<T> {
  return oneAtATime(async () => {
    const gss = await loadGss();
    const credentials: Out<Handle> = [null];
    useConfig(login.config);
    try {
      await acquire(gss, login, credentials);
      return await work(gss, credentials[0]);
    } catch (error) {
      if (!(error instanceof GssFailure)) throw error;
      // After a failure the library would not ask the KDC again for half a minute.
      memoryCaches.delete(JSON.stringify(login));
      throw noTicketError(error.message, service, login);
    } finally {
      if (credentials[0] !== null) gss.call('release_cred', credentials);
    }
  });
}

/** Whose tickets the login uses. */
export function principalOf(login: KerberosLogin): Promise<string> {
  return withCredentials(login, 'the cluster', async (gss, credentials) => {
    const name: Out<Handle> = [null];
    const text = emptyBuffer();
    await gss.callAsync('inquire_cred', credentials, name, null, null, null);
    gss.call('display_name', name[0], text, null);
    gss.call('release_name', name);
    return gss.take(text).toString();
  });
}

/** The caller releases it. */
export function importName(gss: Gss, text: string, type: keyof typeof NAME_TYPES): Out<Handle> {
  const name: Out<Handle> = [null];
  gss.call('import_name', bufferOf(Buffer.from(text)), NAME_TYPES[type], name);
  return name;
}

async function acquire(gss: Gss, login: KerberosLogin, credentials: Out<Handle>): Promise<void> {
  const name = login.principal === undefined ? undefined : importName(gss, login.principal, 'principal');
  const mechanisms = { count: 1, elements: KERBEROS_MECHANISM };
  const wanted = name?.[0] ?? null;
  try {
    await gss.callAsync(
      'acquire_cred_from',
      wanted,
      0,
      mechanisms,
      INITIATE,
      storeOf(login),
      credentials,
      null,
      null,
    );
  } finally {
    if (name) gss.call('release_name', name);
  }
}

/** Null stands for the user's own ticket cache. */
function storeOf(login: KerberosLogin): object | null {
  if (login.keytab === undefined) return null;
  const key = JSON.stringify(login);
  const cache = memoryCaches.get(key) ?? `MEMORY:${randomUUID()}`;
  memoryCaches.set(key, cache);
  const elements = [
    { key: 'client_keytab', value: `FILE:${login.keytab}` },
    { key: 'ccache', value: cache },
  ];
  return { count: elements.length, elements };
}

/** Other threads read the environment, so it is written only when the file changes. */
function useConfig(config: string | undefined): void {
  const { env } = process;
  if (config !== undefined) {
    replaced ??= { config: env.KRB5_CONFIG };
    if (env.KRB5_CONFIG !== config) env.KRB5_CONFIG = config;
  } else if (replaced) {
    if (replaced.config === undefined) delete env.KRB5_CONFIG;
    else env.KRB5_CONFIG = replaced.config;
    replaced = undefined;
  }
}
