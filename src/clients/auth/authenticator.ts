import type { PasswordGuard } from './password-guard.js';

/** Proves to a service who is asking. */
export interface Authenticator {
  /**
   * The `Authorization` header for one request, or undefined when the URL is not one of the service's own. It is
   * asked again for each try, since some tokens are good only once.
   */
  authorize(url: URL): Promise<string | undefined>;
  /** For credentials that lock an account when they are refused too often. */
  guardFor?(url: URL): PasswordGuard | undefined;
  /** The error for a refusal, made from the server's page. Without it, the refusal is a reply like any other. */
  explainRefusal?(url: URL, page: string): Error;
}
