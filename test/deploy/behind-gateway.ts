import { existsSync } from 'node:fs';
import { expect } from 'chai';
import { stringify } from 'yaml';
import type { Finding } from '../../src/tools/doctor/examine.js';
import { labHome } from '../../src/tools/lab/config/home.js';
import { readLab } from '../../src/tools/lab/config/lab.js';
import { ensureLab } from '../../src/tools/lab/ensure-lab.js';
import { Sandbox } from '../support/sandbox.js';
import { PASSWORD, startGateway } from './gateway.js';

/** Gives the enclosing suite a project of these files, which reaches the tests' lab through a gateway. */
export function clusterBehindGateway(files: Record<string, string> = {}) {
  let box: Sandbox;
  let gateway: Awaited<ReturnType<typeof startGateway>>;

  before(async () => {
    await ensureLab();
    box = new Sandbox(files);
    await box.warehouse();
    gateway = await startGateway(readLab(labHome()).ports, box.dir);
  });
  after(async () => {
    gateway?.close();
    await box?.destroy();
  });

  /** Runs a command on the gateway's profile with these changes. It has no lab to fall back on. */
  async function onCluster(changes: object, ...args: string[]) {
    const cluster = { ...gateway.profile, root: '/farehouse/test', filesystem: 'hdfs://lab', ...changes };
    box.write({ 'farehouse.yaml': stringify({ name: 'test', profiles: { cluster } }) });
    const env = { GATEWAY_PASSWORD: PASSWORD, FAREHOUSE_HOME: box.path('no-lab') };
    const { code, stdout, stderr } = await box.start(
      ['--profile', 'cluster', '--json', '--verbose', ...args],
      { env },
    ).done;
    expect(stdout + stderr).not.to.include(PASSWORD);
    expect(existsSync(box.path('no-lab'))).to.equal(false);
    return { code, result: JSON.parse(stdout), said: stdout + stderr };
  }

  async function doctor(changes: object): Promise<Record<string, Finding>> {
    const { code, result, said } = await onCluster(changes, 'doctor');
    expect(code, said).to.equal(result.checks.some((check: Finding) => check.status === 'failed') ? 1 : 0);
    return Object.fromEntries(result.checks.map((check: Finding) => [check.name, check]));
  }

  return {
    onCluster,
    doctor,
    get box() {
      return box;
    },
    get gateway() {
      return gateway;
    },
  };
}
