import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startService, stopService } from '../../src/lab/control-service.js';
import { labHome } from '../../src/lab/home.js';
import { readLab, saveSettings, type LabSettings } from '../../src/lab/lab.js';
import { endpointsAt, portsFrom } from '../../src/lab/ports.js';
import { labProcesses } from '../../src/lab/processes.js';
import { installLab, startLab } from '../../src/lab/start-lab.js';
import { destroyLab, stopLab } from '../../src/lab/stop-lab.js';
import '../support/cli.js';

/** A second lab that a test may break. It has a temporary home and borrows the software of the tests' lab. */
export async function spareLab(
  portBase: number,
  settings: Partial<LabSettings> = {},
  prefix = 'farehouse-spare-',
) {
  const home = labHome(mkdtempSync(join(tmpdir(), prefix)));
  const software = await installLab(labHome(), {});
  // A JVM that lives for a minute spends more on the optimising compiler than it gets back.
  const spark = { 'spark.driver.extraJavaOptions': '-XX:TieredStopAtLevel=1', ...settings.spark };
  saveSettings(readLab(home, { portBase, software, memoryMb: 1536, ...settings, spark }));
  return {
    home,
    ports: portsFrom(portBase),
    endpoints: endpointsAt('127.0.0.1', portsFrom(portBase)),
    /** Makes this the lab of a command. */
    env: { FAREHOUSE_HOME: home.home, FAREHOUSE_PORT_BASE: String(portBase) },
    /** Starts whatever is down, and waits until HDFS takes writes. */
    up: () => startLab(home, { settings: { portBase } }),
    down: () => stopLab(home),
    start: (service: string) => startService(home, service),
    stop: (service: string) => stopService(home, service),
    kill: (service: string) => stopService(home, service, { kill: true }),
    pid: (service: string) => labProcesses(home).find(({ name }) => name === service)?.pid,
    async destroy() {
      await destroyLab(home);
      rmSync(home.home, { recursive: true, force: true });
    },
  };
}

export type SpareLab = Awaited<ReturnType<typeof spareLab>>;
