import type { Endpoints } from '../../../profile.js';
import { caFileOf, loginOf, SECURE_HOST } from './kerberos-conf.js';
import type { Lab } from './lab.js';
import { endpointsAt, LAB_USER, LOOPBACK } from './ports.js';

/** How a command on the lab's own machine reaches it, and signs in. */
export function endpointsOf(lab: Lab): Endpoints {
  if (!lab.settings.secure) return endpointsAt(LOOPBACK, lab.ports);
  const plain = endpointsAt(SECURE_HOST, lab.ports);
  return {
    ...plain,
    webhdfs: [`https://${SECURE_HOST}:${lab.ports.webhdfs}`],
    jdbc: `${plain.jdbc};principal=${loginOf(lab, 'hive').principal}`,
    kerberos: loginOf(lab, LAB_USER),
    caFile: caFileOf(lab),
  };
}

/** The address of a web server of the lab. Of a secure lab's, only those of HDFS have TLS. */
export function originOf({ settings, ports }: Lab, port: number): string {
  if (!settings.secure) return `http://${LOOPBACK}:${port}`;
  const hasTls = port === ports.webhdfs || port === ports.datanodeHttp;
  return `${hasTls ? 'https' : 'http'}://${SECURE_HOST}:${port}`;
}
