import * as z from 'zod';
import { FarehouseError, isTransient } from '../../errors.js';
import { parseJson } from '../../parse-json.js';
import { NEEDS_KERBEROS } from '../auth/choose-authenticator.js';
import { NOT_SENT_AGAIN } from '../auth/password-guard.js';
import { asksForKerberos, refusesSignIn, type Reply } from '../http/http-client.js';
import { createSender, type LivySettings } from './send.js';

export interface BatchRequest {
  /** Unique for good: Livy's ids start again when it restarts, so a batch is only ever known by its name. */
  name: string;
  file: string;
  pyFiles?: readonly string[];
  args?: readonly string[];
  conf?: Readonly<Record<string, string>>;
  queue?: string;
}

export interface BatchState {
  state: string;
  ended: boolean;
}

export interface Livy {
  /** Never submits twice: when the reply is lost, it looks the name up. */
  submit(batch: BatchRequest, signal?: AbortSignal): Promise<void>;
  /** Undefined when Livy does not know the name. It forgets on a restart, and some minutes after a batch ends. */
  state(name: string, signal?: AbortSignal): Promise<BatchState | undefined>;
  /** YARN's name for the batch. Undefined outside YARN, and until YARN has accepted it. */
  applicationId(name: string, signal?: AbortSignal): Promise<string | undefined>;
  /** The last lines of the batch's output. */
  log(name: string, signal?: AbortSignal): Promise<string[]>;
  /** Stops the batch and drops its log. An unknown one is no error. */
  kill(name: string, signal?: AbortSignal): Promise<void>;
}

export class LivyError extends FarehouseError {}

const ENDED = ['success', 'dead', 'killed', 'error'];
const LOG_LINES = 1000;
const stateSchema = z.object({ state: z.string() });
const batchSchema = z.object({ appId: z.string().nullish() });
const logSchema = z.object({ log: z.array(z.string()) });

export function createLivy(settings: LivySettings): Livy {
  const send = createSender(settings);
  const { origin } = new URL(settings.url);
  // With Kerberos, Livy runs a batch as the principal that sent it.
  const proxyUser = settings.kerberos ? undefined : settings.user;
  const pathOf = (name: string): string => `batches/${encodeURIComponent(name)}`;

  function decode<T>(reply: Reply, schema: z.ZodType<T>): T {
    if (reply.status >= 300) throw refusal(origin, reply);
    const text = reply.body.toString();
    const result = schema.safeParse(parseJson(text));
    if (result.success) return result.data;
    throw new LivyError(`${origin} did not answer like Livy. Check the profile's \`livy\` URL.`, {
      detail: text,
    });
  }

  const livy: Livy = {
    async submit(batch, signal) {
      try {
        const reply = await send('POST', 'batches', signal, { ...batch, proxyUser });
        if (isFailedLaunch(reply)) {
          // Livy keeps the name, as a batch that is starting for good.
          await livy.kill(batch.name, signal).catch(() => undefined);
          throw new LivyError(`Livy at ${origin} could not launch the batch: ${reasonIn(reply)}`);
        }
        decode(reply, stateSchema);
      } catch (error) {
        const hasArrived =
          isTransient(error) && (await livy.state(batch.name, signal).catch(() => undefined));
        if (!hasArrived) throw error;
      }
    },
    async state(name, signal) {
      const reply = await send('GET', `${pathOf(name)}/state`, signal);
      if (reply.status === 404) return undefined;
      const { state } = decode(reply, stateSchema);
      return { state, ended: ENDED.includes(state) };
    },
    async applicationId(name, signal) {
      const reply = await send('GET', pathOf(name), signal);
      return reply.status === 404 ? undefined : (decode(reply, batchSchema).appId ?? undefined);
    },
    async log(name, signal) {
      const reply = await send('GET', `${pathOf(name)}/log?size=${LOG_LINES}`, signal);
      return reply.status === 404 ? [] : decode(reply, logSchema).log;
    },
    async kill(name, signal) {
      const reply = await send('DELETE', pathOf(name), signal);
      if (reply.status !== 404) decode(reply, z.unknown());
    },
  };
  return livy;
}

/** Livy's own 500 is in JSON. A gateway's is a page, and does not say whether Livy took the batch. */
function isFailedLaunch({ status, body }: Reply): boolean {
  return status === 500 && parseJson(body.toString()) !== undefined;
}

function refusal(origin: string, reply: Reply): LivyError {
  const { status } = reply;
  const reason = reasonIn(reply);
  return new LivyError(`Livy at ${origin} answered ${status}: ${reason}${hintFor(reply)}`, {
    transient: status >= 500 || status === 429 || /too many/i.test(reason),
  });
}

/** Livy's errors come as `{msg}`, as a bare string, or as a page of HTML. */
function reasonIn(reply: Reply): string {
  const body = parseJson(reply.body.toString()) ?? reply.body.toString();
  const said: unknown = typeof body === 'string' ? body : Reflect.get(Object(body), 'msg');
  return (typeof said === 'string' ? said : '')
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim()
    .slice(0, 300)
    .replace(/\.?$/, '.');
}

function hintFor(reply: Reply): string {
  if (refusesSignIn(reply) && asksForKerberos(reply)) return ` ${NEEDS_KERBEROS}`;
  if (refusesSignIn(reply)) return ` Check the profile's \`user\` and \`password\`. ${NOT_SENT_AGAIN}`;
  if (reply.status === 403) return " Check the profile's `user`.";
  return reply.status === 404 || reply.status < 400 ? " Check the profile's `livy` URL." : '';
}
