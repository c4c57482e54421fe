import { UsageError } from '../../../errors.js';
import type { Endpoints } from '../../../profile.js';

// A port's place in this list is its offset from the port base, so new ones go at the end.
const CUSTOMARY = {
  webhdfs: 9870,
  datanodeHttp: 9864,
  thrift: 10000,
  livy: 8998,
  namenode: 8020,
  datanode: 9866,
  datanodeIpc: 9867,
  master: 7077,
  masterHttp: 8080,
  // Its own, 88, needs root.
  kdc: 8888,
  yarnHttp: 8088,
  yarn: 8032,
  yarnScheduler: 8030,
  yarnTracker: 8031,
  yarnAdmin: 8033,
  nodeManager: 8041,
  localizer: 8040,
  nodeManagerHttp: 8042,
};

export type Ports = Readonly<Record<keyof typeof CUSTOMARY, number>>;

export const LOOPBACK = '127.0.0.1';
/** Commands use the lab under this Hadoop name, whoever starts them. So do its services, unless it is secure. */
export const LAB_USER = 'farehouse';

export function portsFrom(base: number | undefined): Ports {
  if (!base) return CUSTOMARY;
  return Object.fromEntries(Object.keys(CUSTOMARY).map((name, offset) => [name, base + offset])) as Ports;
}

/** 0 stands for the customary ports. */
export function parsePortBase(text: string, origin: string): number {
  const base = /^\d+$/.test(text) ? Number(text) : NaN;
  if (base === 0 || (base >= 1024 && base <= 65516)) return base;
  throw new UsageError(
    `${origin} must be a port from 1024 to 65516, or 0 for the customary ports, but is \`${text}\`.`,
  );
}

export function portBaseFromEnvironment(): number | undefined {
  const text = process.env.FAREHOUSE_PORT_BASE;
  return text ? parsePortBase(text, 'FAREHOUSE_PORT_BASE') : undefined;
}

export function endpointsAt(host: string, ports: Ports): Endpoints {
  return {
    webhdfs: [`http://${host}:${ports.webhdfs}`],
    jdbc: `jdbc:hive2://${host}:${ports.thrift}/default`,
    livy: `http://${host}:${ports.livy}`,
    user: LAB_USER,
  };
}
