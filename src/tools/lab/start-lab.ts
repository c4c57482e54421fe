import { delimiter } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { FarehouseError, UsageError } from '../../errors.js';
import type { Endpoints } from '../../profile.js';
import { replaceFile } from '../../replace-file.js';
import { checkCombination, checkFitsData } from './config/check-settings.js';
import { endpointsOf } from './config/endpoints.js';
import type { LabHome, Progress } from './config/home.js';
import { readLab, saveSettings, type Lab, type LabSettings } from './config/lab.js';
import { settingsFromFlags } from './config/options.js';
import { writeConf } from './config/write-conf.js';
import { archiveClasses, archiveInBackground } from './install/class-archive.js';
import { installSoftware } from './install/install.js';
import { findJava } from './install/prerequisites.js';
import { installXgboost } from './install/xgboost.js';
import { exclusively } from './processes/exclusively.js';
import { checkKerberosTools } from './processes/kerberos-tools.js';
import { labProcesses } from './processes/processes.js';
import type { Service } from './processes/service.js';
import { servicesOf } from './processes/services.js';
import { checkPorts, launch, untilAnswering } from './processes/start-service.js';
import { READY_FILE, readyEndpoints, type ReadyRecord } from './ready.js';
import { createKeys } from './secure/create-keys.js';
import { endProcesses, HDFS_SERVICES } from './stop-lab.js';
import { createStorage, isNew, keepStorage, untilWritable } from './storage.js';

export interface StartOptions extends Progress {
  /** Remembered from now on. A running lab whose settings differ is restarted. */
  settings?: Partial<LabSettings>;
}

/** Installs what is missing and starts the services that are not running. Safe to call from many processes. */
export function startLab(home: LabHome, options: StartOptions = {}): Promise<Endpoints> {
  return exclusively(home.home, options, () => startLabExclusively(home, options));
}

/** Installs what is missing, and returns where the software is. */
export async function installLab(home: LabHome, progress: Progress): Promise<string> {
  const lab = readLab(home, settingsFromFlags({}));
  checkPlace(lab);
  const javaHome = await findJava();
  await installSoftware(lab, javaHome, progress);
  await archiveClasses(lab, javaHome, progress);
  return lab.software;
}

/** For a caller that already has the lab to itself. */
export async function startLabExclusively(home: LabHome, options: StartOptions): Promise<Endpoints> {
  const remembered = readLab(home);
  const running = labProcesses(home).some(({ name }) => name !== 'job');
  // The environment alone never changes a lab that other commands may be using.
  const lab = readLab(home, options.settings ?? (running ? {} : settingsFromFlags({})));
  const changed = !isDeepStrictEqual(lab.settings, remembered.settings);
  const ready = changed ? undefined : readyEndpoints(home);
  if (ready) {
    // Each batch starts a Python of its own, so this needs no restart.
    await installXgboost(lab, options);
    return ready;
  }

  await checkSettings(lab);
  const services = servicesOf(lab);
  const javaHome = await findJava();
  // Before a long install, and before a working lab is stopped for settings that cannot work.
  const held = running ? servicesOf(remembered).flatMap(({ ports }) => ports) : [];
  await checkPorts(
    lab,
    services.map((s) => ({ ...s, ports: s.ports.filter((port) => !held.includes(port)) })),
  );
  await installSoftware(lab, javaHome, options);
  if (running && changed) options.onProgress?.('Restarting the lab with its new settings');
  if (changed || isNew(lab)) await endProcesses(home);
  saveSettings(lab);
  writeConf(lab);
  if (lab.settings.secure) await createKeys(lab, javaHome, options.signal);

  const pids = await startServices(lab, javaHome, services, options);
  const endpoints = endpointsOf(lab);
  keepStorage(lab);
  replaceFile(lab.path(READY_FILE), JSON.stringify({ format: 1, pids, endpoints } satisfies ReadyRecord));
  await archiveInBackground(lab, javaHome, options);
  return endpoints;
}

async function checkSettings(lab: Lab): Promise<void> {
  checkPlace(lab);
  checkCombination(lab);
  if (!isNew(lab)) checkFitsData(lab);
  if (!lab.settings.secure) return;
  checkKerberosTools();
  await (await import('../../clients/auth/kerberos/gss-library.js')).loadGss();
}

async function startServices(
  lab: Lab,
  javaHome: string,
  services: Service[],
  progress: Progress,
): Promise<number[]> {
  const alive = new Map(labProcesses(lab).map(({ name, pid }) => [name, pid]));
  const missing = services.filter(({ name }) => !alive.has(name));
  await checkPorts(lab, missing);
  if (missing.length > 0)
    progress.onProgress?.(`Starting the lab: ${missing.map(({ name }) => name).join(', ')}`);

  const failed = new AbortController();
  const signal = progress.signal ? AbortSignal.any([progress.signal, failed.signal]) : failed.signal;
  const launched: string[] = [];
  const starts = new Map<string, Promise<number>>();
  const needsStorage = isNew(lab);
  let storage: Promise<void> | undefined;
  const start = async (service: Service): Promise<number> => {
    for (const name of service.after) await starts.get(name);
    if (needsStorage && HDFS_SERVICES.includes(service.name))
      await (storage ??= createStorage(lab, javaHome, signal));
    signal.throwIfAborted();
    let pid = alive.get(service.name);
    if (pid === undefined) {
      launched.push(service.name);
      pid = await launch(lab, javaHome, service);
    }
    await untilAnswering(lab, service, pid, signal);
    // Before the Thrift server makes its first directory.
    if (needsStorage && lab.settings.secure && service.name === 'namenode')
      await (await import('./secure/grant-access.js')).grantAccess(lab, signal);
    if (!alive.has(service.name)) progress.onProgress?.(`  ${service.name} is up`);
    return pid;
  };
  for (const service of services) starts.set(service.name, start(service));
  try {
    const pids = await Promise.all(starts.values());
    await untilWritable(lab, javaHome, progress);
    return pids;
  } catch (error) {
    // A start that fails or is interrupted leaves nothing of its own running.
    failed.abort();
    await Promise.allSettled(starts.values());
    await endProcesses(lab, { only: launched });
    throw error;
  }
}

function checkPlace({ home, software }: Lab): void {
  if (process.platform === 'win32') {
    throw new FarehouseError(
      'The lab does not run on Windows itself. Use WSL 2, Docker or Vagrant: see docs/deployment.md.',
    );
  }
  for (const dir of [home, software]) {
    if (dir.includes(delimiter) || /[,!\\]|\$\{/.test(dir)) {
      throw new UsageError(
        `Java and Spark cannot run from ${dir}, because of a \`:\`, \`,\`, \`!\`, \`\\\` or \`\${\` in it. Set FAREHOUSE_HOME to another folder.`,
      );
    }
  }
}
