import { resolve } from 'node:path';
import { FarehouseError, isTransient, messageOf } from '../../errors.js';
import type { RunResult } from '../../run/result.js';
import { runProject } from '../../run/run-project.js';
import { LockedError } from '../../warehouse/lock.js';
import type { Host } from './host.js';
import type { Schedule } from './load-schedules.js';
import type { Failure } from './slot-record.js';

export interface Attempt {
  /** `passing` is a failure that another attempt may not meet. */
  outcome: 'ok' | 'busy' | 'stopped' | 'passing' | 'failed';
  run?: string;
  failures: Failure[];
}

const MOST_FAILURES = 20;
const LONGEST_CAUSE = 2000;

/** Runs a schedule's nodes and writes its report, within its time limit. It does not throw. */
export async function attemptSlot(host: Host, schedule: Schedule, stop: AbortSignal): Promise<Attempt> {
  const limit = new AbortController();
  const overrun = new FarehouseError(
    `The run was stopped at its time limit of ${schedule.timeout / 1000} s.`,
  );
  const timer = setTimeout(() => limit.abort(overrun), schedule.timeout);
  const signal = AbortSignal.any([stop, limit.signal]);
  const building = new Set<string>();
  let run: string | undefined;
  try {
    const warehouse = await host.openWarehouse(host.openProject(), signal);
    try {
      const { name, select, exclude, force, report } = schedule;
      const result = await runProject(warehouse, {
        select,
        exclude,
        force,
        signal,
        command: `schedule ${name}`,
        onEvent(event) {
          if (event.type === 'start') run = event.run;
          if (event.type === 'notice') host.log(`${name}: ${event.text}`);
          if (event.type === 'node-start') building.add(event.name);
          if (event.type === 'node-end') building.delete(event.result.name);
        },
      });
      const failures = failuresOf(result);
      if (result.nodes.some(({ transient }) => transient)) return { outcome: 'passing', run, failures };
      if (report !== false && result.ok) {
        const output = report === true ? undefined : resolve(warehouse.project.dir, report);
        const problems = await host.writeReport(warehouse, output, signal);
        failures.push(...problems.slice(0, MOST_FAILURES).map((problem) => failure(null, problem)));
      }
      return { outcome: failures.length === 0 ? 'ok' : 'failed', run, failures };
    } finally {
      await warehouse.close();
    }
  } catch (error) {
    if (stop.aborted) return { outcome: 'stopped', run, failures: [] };
    if (error instanceof LockedError) return { outcome: 'busy', failures: [failure(null, error.message)] };
    const cause = limit.signal.aborted ? overrun : error;
    const nodes = building.size > 0 ? [...building] : [null];
    const failures = nodes.map((node) => failure(node, messageOf(cause)));
    return { outcome: isTransient(cause) ? 'passing' : 'failed', run, failures };
  } finally {
    clearTimeout(timer);
  }
}

/** Blocked nodes are named only when nothing else explains the result. */
function failuresOf({ nodes }: RunResult): Failure[] {
  const failed = nodes.filter(({ status, problem }) => status === 'failed' || problem !== undefined);
  const named = failed.length > 0 ? failed : nodes.filter(({ status }) => status === 'blocked');
  return named
    .slice(0, MOST_FAILURES)
    .map(({ name, problem, message }) => failure(name, problem ?? message ?? ''));
}

function failure(node: string | null, cause: string): Failure {
  return { node, cause: cause.slice(0, LONGEST_CAUSE) };
}
