import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, UsageError } from '../../errors.js';
import type { Schedule } from './load-schedules.js';
import type { SlotRecord } from './slot-record.js';

const ALERT_MS = 30_000;
const WEBHOOK_TRIES = 3;

export interface Alert {
  /** One message for a chat service. */
  text: string;
  project: string;
  namespace: string | null;
  schedule: string;
  slot: string;
  run: string | null;
  host: string;
  attempts: number;
  /** Those of the first failure. */
  node: string | null;
  cause: string;
  failures: SlotRecord['failures'];
}

export function alertFor(
  { name, outline }: Schedule,
  namespace: string | undefined,
  { slot, run, attempts, failures }: Pick<SlotRecord, 'slot' | 'run' | 'attempts' | 'failures'>,
): Alert {
  const { node = null, cause = '' } = failures[0] ?? {};
  const project = outline.settings.name;
  const others = failures.length > 1 ? ` and ${failures.length - 1} more` : '';
  const text = `The schedule ${name} of ${project} failed${node === null ? '' : ` at ${node}${others}`}: ${cause}`;
  return {
    text,
    project,
    namespace: namespace ?? null,
    schedule: name,
    slot,
    run: run ?? null,
    host: hostname(),
    attempts,
    node,
    cause,
    failures,
  };
}

/** Calls the webhook and the command. Returns what went wrong with them. */
export async function sendAlert(schedule: Schedule, alert: Alert, signal: AbortSignal): Promise<string[]> {
  const { webhook, command } = schedule.on_failure;
  const results = await Promise.allSettled([
    webhook === undefined ? undefined : post(schedule, alert, signal),
    command === undefined ? undefined : execute(command, schedule.outline.dir, alert),
  ]);
  signal.throwIfAborted();
  return results.flatMap((result) => (result.status === 'rejected' ? messageOf(result.reason) : []));
}

/** The URL is often a secret, so no message holds it. */
export function webhookOf({ name, on_failure: { webhook } }: Schedule): URL | undefined {
  const invalid = (problem: string): UsageError =>
    new UsageError(`farehouse.yaml: \`schedules.${name}.on_failure.webhook\` ${problem}`);
  const url = webhook?.replace(/\$\{env:(\w+)\}/g, (_, variable: string) => {
    const value = process.env[variable];
    if (value !== undefined) return value;
    throw invalid(`needs the environment variable ${variable}, which is not set.`);
  });
  if (url === undefined) return undefined;
  if (/^https?:\/\//.test(url) && URL.canParse(url)) return new URL(url);
  throw invalid('must be an http or https URL.');
}

async function post(schedule: Schedule, alert: Alert, signal: AbortSignal): Promise<void> {
  const url = webhookOf(schedule) as URL;
  const headers = new Headers({ 'content-type': 'application/json' });
  if (url.username !== '') {
    const credentials = decodeURIComponent(`${url.username}:${url.password}`);
    headers.set('authorization', `Basic ${Buffer.from(credentials).toString('base64')}`);
    url.username = url.password = '';
  }
  for (let attempt = 1; ; attempt++) {
    const request = { method: 'POST', headers, body: JSON.stringify(alert), redirect: 'manual' } as const;
    const problem = await fetch(url, {
      ...request,
      signal: AbortSignal.timeout(ALERT_MS / WEBHOOK_TRIES),
    }).then(
      async ({ ok, status, body }) => {
        await body?.cancel();
        return ok ? undefined : `answered ${status}`;
      },
      (error: Error) =>
        `could not be reached (${(error.cause as NodeJS.ErrnoException | undefined)?.code ?? error.name})`,
    );
    if (problem === undefined) return;
    if (attempt === WEBHOOK_TRIES) throw new Error(`The webhook ${problem}.`);
    await sleep(500 * attempt, undefined, { signal });
  }
}

/** The failure reaches the command as data, in its environment and on stdin, and never as part of its text. */
async function execute(command: string, cwd: string, alert: Alert): Promise<void> {
  const env = {
    ...process.env,
    FAREHOUSE_SCHEDULE: alert.schedule,
    FAREHOUSE_SLOT: alert.slot,
    FAREHOUSE_RUN: alert.run ?? '',
    FAREHOUSE_NODE: alert.node ?? '',
    FAREHOUSE_CAUSE: alert.cause.replaceAll('\0', ''),
  };
  // In a group of its own, so that the time limit also ends what the shell started.
  const child = spawn(command, { shell: true, cwd, env, detached: true, stdio: ['pipe', 2, 2] });
  child.stdin?.on('error', () => undefined).end(`${JSON.stringify(alert)}\n`);
  const limit = setTimeout(() => child.pid && process.kill(-child.pid, 'SIGKILL'), ALERT_MS);
  const [code] = (await once(child, 'exit').finally(() => clearTimeout(limit))) as [number | null];
  if (code !== 0)
    throw new Error(
      `The on_failure command ${code === null ? 'was killed or did not end in time' : `exited with ${code}`}.`,
    );
}
