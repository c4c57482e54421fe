import { hostname } from 'node:os';
import * as z from 'zod';
import { parseJson } from '../parse-json.js';
import { readProc, readProcLink, startTicks } from '../proc.js';

const holderSchema = z.object({
  format: z.number(),
  token: z.string(),
  command: z.string(),
  host: z.string(),
  pid: z.number(),
  since: z.string(),
  /** Linux only. These tell a process from a later one with its id, and a host from a container with its name. */
  boot: z.string().optional(),
  pids: z.string().optional(),
  started: z.string().optional(),
});

export type Holder = z.infer<typeof holderSchema>;

const held = new Set<string>();

export const thisProcess = {
  claim(token: string, command: string): Holder {
    held.add(token);
    const since = new Date().toISOString();
    const { pid } = process;
    return {
      format: 1,
      token,
      command,
      host: hostname(),
      pid,
      since,
      ...machine(),
      started: startTicks(pid),
    };
  },
  /** From now on this process may take over the claim, even if HDFS was away when it was released. */
  forget(token: string): void {
    held.delete(token);
  },
};

export function parseHolder(bytes: Buffer | undefined): Holder | undefined {
  return holderSchema.safeParse(parseJson(String(bytes))).data;
}

export function describeHolder(holder: Holder | undefined): string {
  if (!holder) return 'another process';
  return `\`${holder.command}\` (pid ${holder.pid} on ${holder.host}, since ${holder.since})`;
}

/** True only when that is certain, which it can be on the holder's own host alone. */
export function isDead(holder: Holder): boolean {
  const { boot, pids } = machine();
  if (holder.host !== hostname() || holder.boot !== boot || holder.pids !== pids) return false;
  if (holder.started !== undefined && holder.started !== startTicks(holder.pid)) return true;
  if (holder.pid === process.pid) return !held.has(holder.token);
  try {
    process.kill(holder.pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

function machine(): Pick<Holder, 'boot' | 'pids'> {
  return {
    boot: readProc('sys/kernel/random/boot_id')?.trim(),
    pids: readProcLink('self/ns/pid'),
  };
}
