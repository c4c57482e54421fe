import type { CookieJar } from 'tough-cookie';

/** The cookies that servers have set. Most never set one, so the library is loaded for the first. */
export class Cookies {
  private jar: Promise<CookieJar> | undefined;

  /** The value of a request's `Cookie` header, which is empty when none applies. */
  async headerFor(url: URL): Promise<string> {
    return this.jar ? (await this.jar).getCookieString(url.href) : '';
  }

  async keep(url: URL, lines: readonly string[] = []): Promise<void> {
    if (lines.length === 0) return;
    const jar = await (this.jar ??= import('tough-cookie').then(({ CookieJar }) => new CookieJar()));
    for (const line of lines) await jar.setCookie(line, url.href, { ignoreError: true });
  }
}
