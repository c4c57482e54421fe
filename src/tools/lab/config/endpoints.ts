import type { Endpoints, KerberosLogin } from '../../../profile.js';
import { caFileOf, loginOf, principalFor, SECURE_HOST } from './kerberos-conf.js';
import type { Lab } from './lab.js';
import { endpointsAt, LAB_USER, LOOPBACK, type Ports } from './ports.js';

/** How a command on the lab's own machine reaches it, and signs in. */
export function endpointsOf(lab: Lab): Endpoints {
  if (!lab.settings.secure) return endpointsAt(LOOPBACK, lab.ports);
  return secureEndpointsAt(lab.ports, loginOf(lab, LAB_USER), caFileOf(lab));
}

export function secureEndpointsAt(ports: Ports, kerberos: KerberosLogin, caFile: string): Endpoints {
  const plain = endpointsAt(SECURE_HOST, ports);
  return {
    ...plain,
    webhdfs: [`https://${SECURE_HOST}:${ports.webhdfs}`],
    jdbc: `${plain.jdbc};principal=${principalFor('hive')}`,
    kerberos,
    caFile,
  };
}

/** The address of a web server of the lab. Of a secure lab's, only those of HDFS have TLS. */
export function originOf({ settings, ports }: Lab, port: number): string {
  if (!settings.secure) return `http://${LOOPBACK}:${port}`;
  const hasTls = port === ports.webhdfs || port === ports.datanodeHttp;
  return `${hasTls ? 'https' : 'http'}://${SECURE_HOST}:${port}`;
}
