import { expect } from 'chai';
import { HttpClient } from '../../../src/clients/http/http-client.js';
import { packageFile } from '../../../src/package-file.js';
import { originOf } from '../../../src/tools/lab/config/endpoints.js';
import { kerberosEnvironment, keyFile, REALM } from '../../../src/tools/lab/config/kerberos-conf.js';
import { readLab } from '../../../src/tools/lab/config/lab.js';
import { labProcesses } from '../../../src/tools/lab/processes/processes.js';
import { administer } from '../../../src/tools/lab/secure/create-keys.js';
import { signedRequest } from '../../../src/tools/lab/secure/signed-request.js';
import { start } from '../../support/cli.js';
import { listeningAddresses } from '../../tools/lab/listening.js';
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

/** Runs a statement in `farehouse-beeline`, which has only a URL and the ticket cache that `env` names. */
export function beelineAt({ ports }: SpareLab, sql: string, env: NodeJS.ProcessEnv) {
  const url = `jdbc:hive2://127.0.0.1:${ports.thrift}/;principal=hive/_HOST@${REALM}`;
  const args = [packageFile('dist/src/cli/beeline-main.js'), '-u', url, '--outputformat=csv2', '-e', sql];
  return start(process.execPath, args, { env }).done;
}

/** Adds entries to an ACL, as the superuser of HDFS. */
export async function grant(lab: SpareLab, path: string, aclspec: string): Promise<void> {
  const url = new URL(`${lab.endpoints.webhdfs[0]}/webhdfs/v1${path}?op=MODIFYACLENTRIES&aclspec=${aclspec}`);
  expect((await signedRequest(readLab(lab.home), url, { method: 'PUT' })).status).to.equal(200);
}

/** Asks every port that the lab's processes listen on for Hadoop's and Livy's pages, with no ticket. */
export async function expectClosedWithoutTicket(lab: SpareLab, webPorts: number[]): Promise<void> {
  const http = new HttpClient({ caFile: lab.endpoints.caFile, timeoutMs: 3000 });
  const pages = [
    '/',
    '/jmx',
    '/conf',
    '/logs/',
    '/webhdfs/v1/?op=LISTSTATUS&user.name=hdfs',
    '/batches',
    '/metrics',
    '/ws/v1/cluster/apps',
  ];
  const addresses = labProcesses(lab.home).flatMap(({ pid }) => listeningAddresses(pid));
  const askedForTicket = new Set<number>();
  const visits = addresses.map(async (address) => {
    const port = Number(address.split(':')[1]);
    const { origin } = new URL(originOf(readLab(lab.home), port));
    for (const page of pages) {
      const reply = await http.send(new URL(origin + page), { method: 'GET' }).catch(() => undefined);
      // It does not speak HTTP.
      if (!reply) return;
      expect(reply.status, origin + page).to.be.at.least(400);
      if (reply.status === 401) askedForTicket.add(port);
    }
  });
  await Promise.all(visits).finally(() => http.close());
  expect([...askedForTicket]).to.include.members(webPorts);
}
