import { FarehouseError } from '../../errors.js';
import { parseJdbcUrl } from '../../clients/hive/jdbc-url.js';
import { parseProperties } from './java/properties.js';
import { readText, type LineSource } from './line-source.js';
import { labelOf, type Destination, type Link } from './link.js';
import type { Shell } from './shell.js';

export interface Login {
  url: string;
  /** Undefined, as against empty, means that it is asked for. */
  user: string | undefined;
  password: string | undefined;
}

/** Connects, then runs the `-i` scripts. As in beeline, their failures are shown and fail nothing. */
export async function openLink(shell: Shell, destination: Destination, replaced?: Link): Promise<void> {
  await shell.connect(destination, replaced);
  for (const path of shell.args.initFiles) {
    shell.output.notice(`Running init script ${path}`);
    await shell.runFile(path);
  }
}

/** Asks for the user and the password where neither the login nor its URL has them. Kerberos needs neither. */
export async function destinationOf(login: Login, source: LineSource): Promise<Destination> {
  const alias = /^\w+$/.test(login.url) ? process.env[`BEELINE_URL_${login.url.toUpperCase()}`] : undefined;
  const url = alias ?? login.url;
  const inUrl = parseJdbcUrl(url);
  if (inUrl.principal !== undefined) return { options: { url } };
  const user = login.user ?? inUrl.user ?? (await source.ask(`Enter username for ${labelOf(url)}: `));
  const password =
    login.password ??
    inUrl.password ??
    (await source.ask(`Enter password for ${labelOf(url)}: `, { secret: true }));
  return { options: { url, user, password } };
}

export async function readLogin(path: string): Promise<Login> {
  const properties = [...parseProperties(await readText(path))];
  const find = (...names: string[]): string | undefined =>
    (properties.find(([key]) => names.includes(key)) ??
      properties.find(([key]) => names.some((name) => key.endsWith(name))))?.[1];
  const url = find('url', 'ConnectionURL');
  if (!url) throw new FarehouseError(`${path} has no \`url\` property.`);
  return { url, user: find('user', 'ConnectionUserName'), password: find('password', 'ConnectionPassword') };
}
