import type { Authenticator } from './authenticator.js';
import { passwordGuard } from './password-guard.js';

export interface Credentials {
  user: string;
  password?: string;
}

/** Sends a password to the origins of a service's `urls`, and to no other. Undefined without a password. */
export function basicAuth(
  { user, password }: Credentials,
  urls: readonly string[],
): Authenticator | undefined {
  if (password === undefined) return undefined;
  const header = basicHeader(user, password);
  const serviceAt = ({ origin }: URL): string | undefined =>
    urls.find((url) => new URL(url).origin === origin);
  return {
    authorize: (url) => Promise.resolve(serviceAt(url) === undefined ? undefined : header),
    guardFor(url) {
      const service = serviceAt(url);
      return service === undefined ? undefined : passwordGuard(service, user, password);
    },
  };
}

export function basicHeader(user: string, password: string): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
}
