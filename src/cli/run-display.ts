import { styleText } from 'node:util';
import type { NodeResult, RunEvent, RunResult } from '../run/result.js';
import { notice, print, type GlobalOptions } from './context.js';
import { formatRows, formatSeconds, formatTally, indent } from './format.js';

export interface RunDisplay {
  onEvent: (event: RunEvent) => void;
  /** Takes the live lines off the terminal. */
  close(): void;
}

const COLOURS = {
  built: 'green',
  unchanged: 'gray',
  'no-data': 'gray',
  waiting: 'gray',
  failed: 'red',
  blocked: 'yellow',
} as const;
const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';

/** A line on stderr for each node that ends. On a terminal, the nodes at work are shown below those lines. */
export async function createRunDisplay({ verbose = false }: GlobalOptions): Promise<RunDisplay> {
  const isTerminal = process.stderr.isTTY && process.env.TERM !== 'dumb';
  const live = isTerminal
    ? (await import('log-update')).createLogUpdate(process.stderr, { showCursor: true })
    : undefined;
  const active = new Map<string, { since: number; text: string }>();
  let total = 0;
  let ended = 0;
  let width = 0;

  const draw = (): void => {
    const now = performance.now();
    const frame = SPINNER[Math.floor(now / 100) % SPINNER.length] ?? '';
    const lines = [...active].map(([name, { since, text }]) =>
      `${frame.padEnd(10)}${name.padEnd(width)}  ${formatSeconds((now - since) / 1000)}  ${text}`.slice(
        0,
        (process.stderr.columns || 80) - 1,
      ),
    );
    if (total > 0) live?.([...lines, `${ended} of ${total} done`].join('\n'));
  };
  const say = (text: string): void => {
    live?.clear();
    notice(text);
  };
  const timer = live && setInterval(draw, 100).unref();

  return {
    onEvent(event) {
      switch (event.type) {
        case 'start':
          total = event.nodes.length;
          width = Math.max(0, ...event.nodes.map((name) => name.length));
          return;
        case 'notice':
          return say(event.text);
        case 'node-start':
          active.set(event.name, { since: performance.now(), text: '' });
          return verbose ? say(`building  ${event.name}: ${event.reason}`) : undefined;
        case 'node-progress': {
          const line = active.get(event.name);
          if (line) line.text = event.text;
          return;
        }
        case 'node-log':
          return verbose ? say(indent(`${event.name}: ${event.text}`)) : undefined;
        case 'statement':
          return verbose
            ? say(indent(`-- ${event.name}, ${formatSeconds(event.seconds)}\n${event.sql};`))
            : undefined;
        case 'node-end': {
          const { result } = event;
          ended++;
          // What needed no work is only counted, so that the work that was done stands out.
          const worked =
            active.delete(result.name) ||
            !['unchanged', 'no-data'].includes(result.status) ||
            Boolean(result.partitions?.outdated);
          return worked || verbose ? say(describeNode(result, width, isTerminal)) : undefined;
        }
      }
    },
    close() {
      clearInterval(timer);
      live?.clear();
    },
  };
}

function describeNode(
  { name, status, rows, seconds, message, warnings = [] }: NodeResult,
  width: number,
  colour: boolean,
): string {
  const label =
    colour && !process.env.NO_COLOR
      ? styleText(COLOURS[status], status.padEnd(10), { validateStream: false })
      : status.padEnd(10);
  const figures =
    status === 'built' ? `${formatRows(rows).padStart(15)}  ${formatSeconds(seconds).padStart(7)}` : '';
  const isInline = status !== 'built' && status !== 'failed';
  const head = `${label}${name.padEnd(width)}  ${figures}${isInline ? (message ?? '') : ''}`.trimEnd();
  const below = [
    ...(message === null || isInline ? [] : [message]),
    // A source's problem is among its warnings too, since it stands after the run that met it.
    ...warnings.filter((text) => !message?.includes(text)).map((text) => `warning: ${text}`),
  ];
  return [head, ...below.map((text) => (status === 'failed' ? text : indent(text, 10)))].join('\n');
}

/** The result of a run, on stdout. */
export function printRunSummary({ run, ok, seconds, nodes }: RunResult): void {
  for (const { hint } of nodes) if (hint !== undefined) notice(hint);
  const troubled = nodes.filter(({ status, problem }) => status === 'failed' || problem !== undefined);
  print(`${ok ? 'Done' : 'Failed'} in ${formatSeconds(seconds)}: ${formatTally(nodes)}.`);
  if (troubled.length > 0)
    print(`Look at ${troubled.map(({ name }) => name).join(', ')}. Details: farehouse history ${run}`);
}
