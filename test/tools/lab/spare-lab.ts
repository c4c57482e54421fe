import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startService, stopService } from '../../../src/tools/lab/control-service.js';
import { labHome } from '../../../src/tools/lab/config/home.js';
import { readLab, saveSettings, type LabSettings } from '../../../src/tools/lab/config/lab.js';
import { endpointsOf } from '../../../src/tools/lab/config/endpoints.js';
import { portsFrom } from '../../../src/tools/lab/config/ports.js';
import { labProcesses } from '../../../src/tools/lab/processes/processes.js';
import { installLab, startLab } from '../../../src/tools/lab/start-lab.js';
import { destroyLab, stopLab } from '../../../src/tools/lab/stop-lab.js';
import '../../support/cli.js';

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
    get endpoints() {
      return endpointsOf(readLab(home));
    },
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
