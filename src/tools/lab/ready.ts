import { readFileSync } from 'node:fs';
import type { Endpoints } from '../../profile.js';
import type { LabHome } from './config/home.js';
import { labProcesses } from './processes/processes.js';

/** Written once every service has answered, and removed when the lab is stopped. */
export interface ReadyRecord {
  format: 1;
  pids: number[];
  endpoints: Endpoints;
}

export const READY_FILE = 'ready.json';

/** The lab's endpoints, if the very processes that answered at its start are all alive. */
export function readyEndpoints(lab: LabHome): Endpoints | undefined {
  try {
    const { format, pids, endpoints } = JSON.parse(readFileSync(lab.path(READY_FILE), 'utf8')) as ReadyRecord;
    return format === 1 && labProcesses(lab, pids).length === pids.length ? endpoints : undefined;
  } catch {
    // It is only a shortcut: without it, the start looks at the services themselves.
    return undefined;
  }
}
