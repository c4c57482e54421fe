import { UsageError } from '../../errors.js';
import type { Endpoints } from '../../profile.js';
import { endpointsAt, portBaseFromEnvironment, portsFrom } from './config/ports.js';

/** A lab that a virtual machine or a container runs. Its DataNode names an address that holds only in there. */
export function remoteEndpoints(host: string): Endpoints {
  if (!/^(\w[\w.-]*|\[[\da-f:]+\])$/i.test(host)) {
    throw new UsageError(
      `FAREHOUSE_LAB_HOST must be a host name or address, such as 127.0.0.1, but is \`${host}\`. Its ports come from FAREHOUSE_PORT_BASE.`,
    );
  }
  const ports = portsFrom(portBaseFromEnvironment());
  return { ...endpointsAt(host, ports), datanodes: { '*': `${host}:${ports.datanodeHttp}` } };
}
