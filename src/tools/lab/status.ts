import type { KerberosLogin } from '../../profile.js';
import { endpointsOf, originOf } from './config/endpoints.js';
import type { LabHome } from './config/home.js';
import { readLab } from './config/lab.js';
import { portBaseFromEnvironment } from './config/ports.js';
import { isInstalled, sparkHomeOf, VERSIONS } from './config/software.js';
import { labProcesses } from './processes/processes.js';
import { servicesOf } from './processes/services.js';
import { readyEndpoints } from './ready.js';

export interface ServiceStatus {
  name: string;
  state: 'up' | 'down' | 'not answering';
  pid: number | null;
  ports: number[];
}

/** The shape of `lab status --json`. */
export interface LabStatus {
  /** The start has finished, and every service answers. */
  running: boolean;
  webhdfs: string;
  jdbc: string;
  livy: string;
  /** The ResourceManager's page, with `--yarn`. */
  yarn?: string;
  /** With `--secure`, these two are what a profile needs beside the URLs. */
  kerberos?: KerberosLogin;
  caFile?: string;
  /** Its version. */
  spark: string;
  /** Null until Spark is installed. */
  sparkHome: string | null;
  home: string;
  user: string;
  workers: number;
  services: ServiceStatus[];
}

export async function labStatus(home: LabHome): Promise<LabStatus> {
  const pids = new Map(labProcesses(home).map(({ name, pid }) => [name, pid]));
  const lab = readLab(home, pids.size > 0 ? {} : { portBase: portBaseFromEnvironment() });
  const services = await Promise.all(
    servicesOf(lab).map(async (service): Promise<ServiceStatus> => {
      const pid = pids.get(service.name) ?? null;
      const { name, ports } = service;
      if (pid === null) return { name, state: 'down', pid, ports };
      return { name, state: (await service.answers()) ? 'up' : 'not answering', pid, ports };
    }),
  );
  const {
    webhdfs: [webhdfs = ''],
    jdbc,
    livy = '',
    user,
    kerberos,
    caFile,
  } = endpointsOf(lab);
  return {
    running: readyEndpoints(home) !== undefined && services.every(({ state }) => state === 'up'),
    webhdfs,
    jdbc,
    livy,
    ...(lab.settings.yarn && { yarn: originOf(lab, lab.ports.yarnHttp) }),
    ...(kerberos && { kerberos, caFile }),
    spark: VERSIONS[lab.spark],
    sparkHome: isInstalled(lab.software, lab.spark) ? sparkHomeOf(lab.software, lab.spark) : null,
    home: lab.home,
    user,
    workers: lab.settings.workers,
    services,
  };
}

export function formatStatus(status: LabStatus): string {
  const down = status.services.every(({ state }) => state === 'down');
  if (down) return `The lab in ${status.home} is down. Start it with \`farehouse lab up\`.`;
  return [
    `The lab in ${status.home} is ${status.running ? 'up' : 'partly up'}.`,
    ...status.services.map(
      ({ name, state, pid }) => `  ${name.padEnd(9)} ${state}${pid === null ? '' : ` (pid ${pid})`}`,
    ),
    `WebHDFS  ${status.webhdfs}`,
    `JDBC     ${status.jdbc}`,
    `Livy     ${status.livy}`,
    ...(status.yarn === undefined ? [] : [`YARN     ${status.yarn}`]),
    ...(status.kerberos
      ? [`Kerberos ${status.kerberos.principal}, whose keytab is ${status.kerberos.keytab}`]
      : []),
  ].join('\n');
}
