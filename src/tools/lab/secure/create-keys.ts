import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FarehouseError } from '../../../errors.js';
import { LANG } from '../config/java-options.js';
import {
  ACCOUNTS,
  caFileOf,
  kerberosEnvironment,
  keyFile,
  KEYSTORE_PASSWORD,
  loginOf,
  REALM,
  SECURE_HOST,
} from '../config/kerberos-conf.js';
import type { Lab } from '../config/lab.js';
import { LOOPBACK } from '../config/ports.js';
import { findKerberosTool } from '../processes/kerberos-tools.js';
import { lastLines, runTool } from '../processes/run-tool.js';

/** Makes the realm, a keytab for each account and a certificate, unless they are there. No data depends on them. */
export async function createKeys(lab: Lab, javaHome: string, signal?: AbortSignal): Promise<void> {
  // Other users of the machine could otherwise read the keys, or HDFS's blocks.
  chmodSync(lab.path(), 0o700);
  // It is written last.
  if (existsSync(caFileOf(lab))) return;
  rmSync(keyFile(lab, ''), { recursive: true, force: true });
  mkdirSync(keyFile(lab, ''), { mode: 0o700 });
  writeFileSync(keyFile(lab, 'cookie.secret'), randomSecret(), { mode: 0o600 });
  await createRealm(lab, signal);
  await createCertificate(lab, javaHome, signal);
}

/** Runs one command of `kadmin` on the lab's realm, such as `addprinc -randkey ann`. */
export function administer(lab: Lab, args: string[], signal?: AbortSignal): Promise<void> {
  return run(lab, findKerberosTool('kadmin.local'), ['-p', 'lab', ...args], { signal });
}

async function createRealm(lab: Lab, signal?: AbortSignal): Promise<void> {
  const input = `${randomSecret()}\n`.repeat(2);
  await run(lab, findKerberosTool('kdb5_util'), ['create', '-s', '-r', REALM], { signal, input });
  for (const account of ACCOUNTS) {
    const { principal, keytab } = loginOf(lab, account);
    await administer(lab, ['addprinc', '-nokey', principal], signal);
    await administer(lab, ['ktadd', '-k', keytab, principal], signal);
  }
}

async function createCertificate(lab: Lab, javaHome: string, signal?: AbortSignal): Promise<void> {
  const store = ['-keystore', keyFile(lab, 'server.p12'), '-storepass', KEYSTORE_PASSWORD];
  const keytool = (...args: string[]): Promise<void> =>
    run(lab, join(javaHome, 'bin', 'keytool'), ['-J-XX:TieredStopAtLevel=1', ...args, ...store], { signal });
  const names = ['-dname', `CN=${SECURE_HOST}`, '-ext', `san=dns:${SECURE_HOST},ip:${LOOPBACK}`];
  await keytool('-genkeypair', '-keyalg', 'EC', '-validity', '3650', ...names);
  await keytool('-exportcert', '-rfc', '-file', caFileOf(lab));
}

async function run(
  lab: Lab,
  command: string,
  args: string[],
  options: { signal?: AbortSignal; input?: string },
): Promise<void> {
  const env = { LANG, ...kerberosEnvironment(lab) };
  const { ok, output } = await runTool(command, args, { ...options, cwd: lab.path(), env });
  if (!ok)
    throw new FarehouseError(`The lab's keys could not be made. ${command} said:\n${lastLines(output, 6)}`);
}

function randomSecret(): string {
  return randomBytes(32).toString('hex');
}
