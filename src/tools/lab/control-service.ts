import { UsageError } from '../../errors.js';
import type { LabHome, Progress } from './config/home.js';
import { readLab, type Lab } from './config/lab.js';
import { findJava } from './install/prerequisites.js';
import { exclusively } from './processes/exclusively.js';
import { labProcesses } from './processes/processes.js';
import type { Service } from './processes/service.js';
import { servicesOf } from './processes/services.js';
import { checkPorts, launch, untilAnswering } from './processes/start-service.js';
import { endProcesses } from './stop-lab.js';

export function serviceNamed(lab: Lab, name: string): Service {
  const services = servicesOf(lab);
  const service = services.find((each) => each.name === name);
  if (service) return service;
  throw new UsageError(
    `The lab has no service \`${name}\`. It has ${services.map((each) => each.name).join(', ')}.`,
  );
}

/** The named service, or else all of them. */
export function serviceNames(home: LabHome, name: string | undefined): string[] {
  const lab = readLab(home);
  return (name === undefined ? servicesOf(lab) : [serviceNamed(lab, name)]).map((service) => service.name);
}

/** With `kill`, as a crash would. The next command that uses this lab starts the service again. */
export async function stopService(home: LabHome, name: string, { kill = false } = {}): Promise<void> {
  await endProcesses(home, { only: [serviceNamed(readLab(home), name).name], kill });
}

/** Starts one service of a lab that has been up, and waits until it answers. */
export function startService(home: LabHome, name: string, progress: Progress = {}): Promise<void> {
  return exclusively(home.home, progress, async () => {
    const lab = readLab(home);
    const service = serviceNamed(lab, name);
    const running = labProcesses(home).find((each) => each.name === name);
    if (!running) await checkPorts(lab, [service]);
    const pid = running?.pid ?? (await launch(lab, await findJava(), service));
    await untilAnswering(lab, service, pid, progress.signal);
  });
}
