import { connect } from '../../../src/clients/hive/connect.js';
import type { ConnectOptions } from '../../../src/clients/hive/session.js';
import { ensureLab } from '../../../src/tools/lab/ensure-lab.js';
import { labHome } from '../../../src/tools/lab/config/home.js';
import { sparkHomeOf } from '../../../src/tools/lab/config/software.js';
import { installLab } from '../../../src/tools/lab/start-lab.js';
import '../../support/cli.js';

let started: Promise<{ url: string; sparkHome: string }> | undefined;

/** The Thrift server of the tests' lab, which is started if it is down. */
export function labServer() {
  return (started ??= ensureLab({}).then(async ({ jdbc }) => ({
    url: jdbc,
    sparkHome: sparkHomeOf(await installLab(labHome(), {})),
  })));
}

export async function labSession(options: Partial<ConnectOptions> = {}) {
  return connect({ url: (await labServer()).url, user: 'farehouse', ...options });
}

/** Polls until the condition holds. The test's own timeout ends the wait. */
export async function until(condition: () => unknown): Promise<void> {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 50));
}
