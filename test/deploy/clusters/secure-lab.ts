import { expect } from 'chai';
import { kerberosEnvironment, keyFile, REALM } from '../../../src/tools/lab/config/kerberos-conf.js';
import { readLab } from '../../../src/tools/lab/config/lab.js';
import { administer } from '../../../src/tools/lab/secure/create-keys.js';
import { start } from '../../support/cli.js';
import type { SpareLab } from '../../tools/lab/spare-lab.js';

/** A new principal in a secure lab's realm. `flags` are those of kadmin's `addprinc`. */
export async function addPrincipal({ home }: SpareLab, name: string, ...flags: string[]) {
  const keytab = keyFile(home, `${name.replace('/', '-')}.keytab`);
  await administer(readLab(home), ['addprinc', '-nokey', ...flags, name]);
  await administer(readLab(home), ['ktadd', '-k', keytab, name]);
  return { config: kerberosEnvironment(home).KRB5_CONFIG, principal: `${name}@${REALM}`, keytab };
}

/** The environment of somebody whose ticket cache is `cache`. It is empty until `kinit`. */
export function ticketEnvironment({ home }: SpareLab, cache: string): NodeJS.ProcessEnv {
  return {
    KRB5_CONFIG: kerberosEnvironment(home).KRB5_CONFIG,
    KRB5CCNAME: keyFile(home, `${cache}.test-tickets`),
  };
}

export async function kinit(lab: SpareLab, cache: string, ...flags: string[]): Promise<NodeJS.ProcessEnv> {
  const env = ticketEnvironment(lab, cache);
  const { keytab = '', principal = '' } = lab.endpoints.kerberos ?? {};
  const { code, stderr } = await start('kinit', [...flags, '-kt', keytab, principal], { env }).done;
  expect(code, stderr).to.equal(0);
  return env;
}
