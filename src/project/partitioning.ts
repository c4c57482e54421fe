import * as z from 'zod';
import { grainOf, PERIOD_EXAMPLES, type Grain, type Span } from '../periods.js';
import type { ParsedYaml } from './parse-yaml.js';
import { errorAt, type SourceFile } from './source-file.js';

/** Which periods of an input one partition reads, as distances from its own period. */
export type Window = Span;

/** How a node's main table is cut into periods. */
export interface Partitioning {
  by: string;
  every: Grain;
  /** The labels of the first and the last period. */
  from?: string;
  to?: string;
  /** How many of the newest periods are rebuilt unasked. */
  restate?: number;
  /** How many of the newest periods stay published. */
  keep?: number;
  snapshot?: boolean;
  /** The file without which a folder that someone else writes is no partition. */
  ready?: string;
  /** Milliseconds after a period's end, from which it is a failure that its files have not come. */
  lateAfter?: number;
  /** By table. The node's own name is here when it reads its earlier partitions. */
  windows?: Readonly<Record<string, Window>>;
  /** The offset in the node's file of a value, such as `('reads', 'shop.orders')`. */
  offsetOf: ParsedYaml<unknown>['offsetOf'];
}

/** What an input has when `reads` does not name it. */
export const OWN_PERIOD: Window = { first: 0, last: 0 };

/** The keys that every kind's `partition` has. */
export const partitionKeys = {
  by: z
    .string()
    .regex(/^[A-Za-z]\w*$/, 'expected the name of a column: a letter, then letters, digits and `_`'),
  every: z.enum(['hour', 'day', 'month']),
};

/** YAML reads a label as text, and a bare year as a number. */
export const periodSchema = z.union([z.string(), z.number()]).transform(String);

export const windowSchema = z.union([z.string(), z.number()]).transform((given, context): Window => {
  const window = parseWindow(String(given));
  if (window) return window;
  context.addIssue({
    code: 'custom',
    message: 'expected a window such as 0, -1, -6..0, ..0 or all, with the earlier end first',
  });
  return z.NEVER;
});

function parseWindow(text: string): Window | undefined {
  if (text === 'all') return { first: -Infinity, last: Infinity };
  const [, one, first, last] = /^(?:([+-]?\d{1,5})|([+-]?\d{1,5})? *\.\. *([+-]?\d{1,5}))$/.exec(text) ?? [];
  if (one !== undefined) return { first: Number(one), last: Number(one) };
  const window = { first: Number(first ?? -Infinity), last: Number(last) };
  return window.first <= window.last ? window : undefined;
}

/** As `reads` takes it. */
export function formatWindow({ first, last }: Window): string {
  if (last === Infinity) return 'all';
  if (first === last) return String(first);
  return `${first === -Infinity ? '' : first}..${last}`;
}

/** `from` and `to` must be periods of the node's own grain, in order. */
export function checkBounds(file: SourceFile, { every, from, to, offsetOf }: Partitioning): void {
  const refuse = (key: string, problem: string): Error =>
    errorAt(file, offsetOf('partition', key), `\`partition.${key}\`: ${problem}.`);
  for (const [key, label] of Object.entries({ from, to })) {
    if (label !== undefined && grainOf(label) !== every)
      throw refuse(key, `expected a real ${every}, written as ${PERIOD_EXAMPLES[every]}`);
  }
  if (from !== undefined && to !== undefined && to < from)
    throw refuse('to', `it is before \`from\`, ${from}`);
}
