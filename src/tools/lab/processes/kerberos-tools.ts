import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { FarehouseError } from '../../../errors.js';

/** MIT's programs, and the Debian package of each. */
const KERBEROS_TOOLS = {
  krb5kdc: 'krb5-kdc',
  kdb5_util: 'krb5-kdc',
  'kadmin.local': 'krb5-admin-server',
  kinit: 'krb5-user',
};
type KerberosTool = keyof typeof KERBEROS_TOOLS;

/** Most users' PATH lacks the folders that hold the KDC. */
export function findKerberosTool(name: KerberosTool): string {
  const folders = [...(process.env.PATH?.split(delimiter) ?? []), '/usr/sbin', '/sbin'];
  const path = folders.map((folder) => join(folder, name)).find((each) => existsSync(each));
  if (path !== undefined) return path;
  const packages = [...new Set(Object.values(KERBEROS_TOOLS))].join(' ');
  throw new FarehouseError(
    `A secure lab needs Linux with MIT Kerberos, but \`${name}\` was not found. On Debian or Ubuntu, run \`sudo apt-get install ${packages}\`.`,
  );
}

export function checkKerberosTools(): void {
  for (const name of Object.keys(KERBEROS_TOOLS) as KerberosTool[]) findKerberosTool(name);
}
