import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { hostname } from 'node:os';
import { basicHeader } from '../../clients/auth/basic-auth.js';
import { HttpClient } from '../../clients/http/http-client.js';
import { HttpError } from '../../clients/http/http-error.js';
import { retry, type RetryPolicy } from '../../clients/http/retry.js';
import { expandEnv } from '../../env.js';
import { FarehouseError, isTransient, messageOf, UsageError } from '../../errors.js';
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
  const { command } = schedule.on_failure;
  const results = await Promise.allSettled([
    post(schedule, alert, signal),
    command === undefined ? undefined : execute(command, schedule.outline.dir, alert),
  ]);
  signal.throwIfAborted();
  return results.flatMap((result) => (result.status === 'rejected' ? messageOf(result.reason) : []));
}

/** The URL is often a secret, so no message holds it. */
export function webhookOf({ name, on_failure: { webhook } }: Schedule): URL | undefined {
  const invalid = (problem: string): UsageError =>
    new UsageError(`farehouse.yaml: \`schedules.${name}.on_failure.webhook\` ${problem}`);
  if (webhook === undefined) return undefined;
  const url = expandEnv(webhook, { refuse: invalid });
  if (/^https?:\/\//.test(url) && URL.canParse(url)) return new URL(url);
  throw invalid('must be an http or https URL.');
}

async function post(schedule: Schedule, alert: Alert, signal: AbortSignal): Promise<void> {
  const url = webhookOf(schedule);
  if (!url) return;
  const http = new HttpClient({ timeoutMs: ALERT_MS / WEBHOOK_TRIES });
  const body = Buffer.from(JSON.stringify(alert));
  const policy: RetryPolicy = (error, failures) =>
    isTransient(error) && failures < WEBHOOK_TRIES ? 500 * failures : undefined;
  await retry(() => postOnce(http, url, body, signal), policy, signal).finally(() => http.close());
}

async function postOnce(http: HttpClient, url: URL, body: Buffer, signal: AbortSignal): Promise<void> {
  const headers = {
    'content-type': 'application/json',
    'content-length': String(body.length),
    ...(url.username !== '' && {
      authorization: basicHeader(decodeURIComponent(url.username), decodeURIComponent(url.password)),
    }),
  };
  let status: number;
  try {
    const exchange = await http.open(url, { method: 'POST', headers, signal });
    status = (await exchange.response(body)).statusCode ?? 0;
    exchange.close();
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    const route = error.proxy === undefined ? '' : ` through the proxy at ${error.proxy}`;
    throw new FarehouseError(`The webhook could not be reached${route} (${error.code}).`, {
      transient: true,
    });
  }
  if (status >= 200 && status < 300) return;
  // A refused password is not sent again.
  throw new FarehouseError(`The webhook answered ${status}.`, {
    transient: status !== 401 && status !== 403,
  });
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
