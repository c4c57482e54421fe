import * as z from 'zod';
import { FarehouseError, isTransient } from '../../errors.js';
import { parseJson } from '../../parse-json.js';
import { createSender, type LivySettings, type Reply } from './send.js';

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
  /** The last lines of the batch's output. */
  log(name: string, signal?: AbortSignal): Promise<string[]>;
  /** Stops the batch and drops its log. An unknown one is no error. */
  kill(name: string, signal?: AbortSignal): Promise<void>;
}

export class LivyError extends FarehouseError {}

const ENDED = ['success', 'dead', 'killed', 'error'];
const LOG_LINES = 1000;
const stateSchema = z.object({ state: z.string() });
const logSchema = z.object({ log: z.array(z.string()) });

export function createLivy(settings: LivySettings): Livy {
  const send = createSender(settings);
  const { origin } = new URL(settings.url);
  const pathOf = (name: string): string => `batches/${encodeURIComponent(name)}`;

  function decode<T>({ status, text }: Reply, schema: z.ZodType<T>): T {
    const body = parseJson(text);
    if (status >= 300) throw refusal(origin, status, body ?? text);
    const result = schema.safeParse(body);
    if (result.success) return result.data;
    throw new LivyError(`${origin} did not answer like Livy. Check the profile's \`livy\` URL.`, {
      detail: text,
    });
  }

  const livy: Livy = {
    async submit(batch, signal) {
      try {
        decode(await send('POST', 'batches', signal, { ...batch, proxyUser: settings.user }), stateSchema);
      } catch (error) {
        if (!isTransient(error) || !(await livy.state(batch.name, signal).catch(() => undefined)))
          throw error;
      }
    },
    async state(name, signal) {
      const reply = await send('GET', `${pathOf(name)}/state`, signal);
      if (reply.status === 404) return undefined;
      const { state } = decode(reply, stateSchema);
      return { state, ended: ENDED.includes(state) };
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

/** Livy's errors come as `{msg}`, as a bare string, or as a page of HTML. */
function refusal(origin: string, status: number, body: unknown): LivyError {
  const said: unknown = typeof body === 'string' ? body : Reflect.get(Object(body), 'msg');
  const text = (typeof said === 'string' ? said : '')
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();
  const hint =
    status === 401 || status === 403
      ? " Check the profile's `user` and `password`."
      : status === 404 || status < 400
        ? " Check the profile's `livy` URL."
        : '';
  return new LivyError(
    `Livy at ${origin} answered ${status}: ${text.slice(0, 300).replace(/\.?$/, '.')}${hint}`,
    {
      transient: status >= 500 || status === 429 || /too many/i.test(text),
    },
  );
}
