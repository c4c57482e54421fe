import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, openSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { FarehouseError } from '../../../errors.js';
import type { Lab } from '../config/lab.js';
import { javaCommand } from './java-command.js';
import { logFiles, tailLogs } from './logs.js';
import { isFree } from './probes.js';
import { labProcesses } from './processes.js';
import type { Service } from './service.js';

const START_LIMIT_MS = 300_000;

export async function checkPorts(lab: Lab, services: readonly Service[]): Promise<void> {
  for (const { name, ports } of services) {
    for (const port of ports) {
      if (await isFree(port, lab.settings.bind)) continue;
      const elsewhere = lab.settings.portBase === 19000 ? 19020 : 19000;
      throw new FarehouseError(
        `Port ${port}, which the lab's ${name} needs, is in use. Stop the program that has it, or move the lab's ports: ` +
          (process.env.FAREHOUSE_PORT_BASE
            ? `set FAREHOUSE_PORT_BASE to another number, such as ${elsewhere}.`
            : `\`farehouse lab up --port-base ${elsewhere}\`.`),
      );
    }
  }
}

/** Starts the service in a session of its own, holding nothing of this process, and returns its pid. */
export async function launch(lab: Lab, javaHome: string, service: Service): Promise<number> {
  const scratch = lab.path('tmp', service.name);
  // Batches may have outlived their Livy, and still be using its folder.
  const inUse = service.name === 'livy' && labProcesses(lab).some(({ name }) => name === 'job');
  if (!inUse) rmSync(scratch, { recursive: true, force: true });
  for (const dir of [scratch, lab.path('logs')]) mkdirSync(dir, { recursive: true });

  const { command, args, ...options } =
    'command' in service ? service.command() : javaCommand(lab, javaHome, service);
  const output = openSync(logFiles(lab, service.name)[1], 'w');
  try {
    const child = spawn(command, args, { ...options, detached: true, stdio: ['ignore', output, output] });
    await once(child, 'spawn');
    child.unref();
    return child.pid as number;
  } finally {
    closeSync(output);
  }
}

export async function untilAnswering(
  lab: Lab,
  service: Service,
  pid: number,
  signal?: AbortSignal,
): Promise<void> {
  const deadline = performance.now() + START_LIMIT_MS;
  const failure = (what: string): Error => {
    const logs = tailLogs(lab, service.name, 200)
      .map(({ text }) => text)
      .join('\n');
    const gist = logs.split('\n').filter((line) => !/^\s+(at |\.\.\. )/.test(line));
    return new FarehouseError(
      `The lab's ${service.name} ${what}. Its log ends:\n${gist.slice(-12).join('\n')}\nSee \`farehouse lab logs ${service.name}\`.`,
      { detail: logs },
    );
  };
  while (!(await service.answers())) {
    await sleep(100, undefined, { signal });
    if (labProcesses(lab, [pid]).length === 0) throw failure('stopped while it was starting');
    if (performance.now() > deadline) throw failure(`did not answer within ${START_LIMIT_MS / 1000} s`);
  }
}
