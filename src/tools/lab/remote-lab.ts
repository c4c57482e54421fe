import { accessSync, constants, existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UsageError } from '../../errors.js';
import type { Endpoints } from '../../profile.js';
import { replaceFile } from '../../replace-file.js';
import { secureEndpointsAt } from './config/endpoints.js';
import { CA_FILE, krb5Conf, principalFor, SECURE_HOST } from './config/kerberos-conf.js';
import {
  endpointsAt,
  LAB_USER,
  LOOPBACK,
  portBaseFromEnvironment,
  portsFrom,
  type Ports,
} from './config/ports.js';

/** A lab that a virtual machine or a container runs. Its DataNode names an address that holds only in there. */
export function remoteEndpoints(host: string): Endpoints {
  if (!/^(\w[\w.-]*|\[[\da-f:]+\])$/i.test(host)) {
    throw new UsageError(
      `FAREHOUSE_LAB_HOST must be a host name or address, such as 127.0.0.1, but is \`${host}\`. Its ports come from FAREHOUSE_PORT_BASE.`,
    );
  }
  const ports = portsFrom(portBaseFromEnvironment());
  const keys = process.env.FAREHOUSE_LAB_KEYS;
  const endpoints = keys ? secureEndpoints(host, ports, resolve(keys)) : endpointsAt(host, ports);
  return { ...endpoints, datanodes: { '*': `${host}:${ports.datanodeHttp}` } };
}

function secureEndpoints(host: string, ports: Ports, keys: string): Endpoints {
  if (host !== LOOPBACK && host !== SECURE_HOST) {
    throw new UsageError(
      `A secure lab's principals and certificate name ${SECURE_HOST}, but FAREHOUSE_LAB_HOST is \`${host}\`. Forward the lab's ports to this machine, and set it to ${LOOPBACK}.`,
    );
  }
  const keytab = readableKey(keys, `${LAB_USER}.keytab`);
  const caFile = readableKey(keys, CA_FILE);
  const login = { config: writeKrb5Conf(keys, ports), principal: principalFor(LAB_USER), keytab };
  return secureEndpointsAt(ports, login, caFile);
}

function readableKey(keys: string, name: string): string {
  const path = join(keys, name);
  try {
    accessSync(path, constants.R_OK);
    return path;
  } catch (cause) {
    throw new UsageError(
      `${path} cannot be read. FAREHOUSE_LAB_KEYS must name a folder with a secure lab's ${LAB_USER}.keytab and ${CA_FILE}. Copy them from its \`lab/kerberos\`, or run this as the lab's user.`,
      { cause },
    );
  }
}

/** The lab's own file names the KDC's port as it is in there, and not as it is forwarded. */
function writeKrb5Conf(keys: string, ports: Ports): string {
  const path = join(keys, `krb5-${ports.kdc}.conf`);
  const text = krb5Conf({ ports });
  if (!existsSync(path) || readFileSync(path, 'utf8') !== text) replaceFile(path, text);
  return path;
}
