import { formatSpecifier } from 'd3-format';
import * as z from 'zod';
import { tableNameSchema } from '../../project/common-keys.js';
import { suggest } from '../../suggest.js';
import { parseTemplate } from './template.js';

export const MAX_ROWS = 5000;

const column = z.string().min(1);
const columnList = z.union([column.transform((name) => [name]), z.array(column)]);

function isFormat(specifier: string): boolean {
  try {
    return Boolean(formatSpecifier(specifier));
  } catch {
    return false;
  }
}

const format = z.string().refine(isFormat, "expected a number format such as '$,.2f' or .1%");

const template = z.string().superRefine((text, context) => {
  for (const part of parseTemplate(text)) {
    if (typeof part === 'string' || part.format === undefined || isFormat(part.format)) continue;
    context.addIssue(`\`${part.format}\` is not a number format such as $,.2f or .1%`);
  }
});

const sentence = z.union([
  template.transform((say) => ({ say, when: [] as string[], unless: [] as string[] })),
  z.strictObject({ say: template, when: columnList.default([]), unless: columnList.default([]) }),
]);

const wording = z.union(
  [template.transform((say) => [{ say, when: [] as string[], unless: [] as string[] }]), z.array(sentence)],
  'expected text or a list of sentences. Put quotes around text that starts with {',
);

const fullChannel = z.looseObject({ field: column });
const channel = z.union([column.transform((field): z.infer<typeof fullChannel> => ({ field })), fullChannel]);

const scalar = z.union([z.string(), z.number(), z.boolean()]);
const rowKeys = {
  from: z.string().optional(),
  sql: z.string().optional(),
  where: z.record(column, scalar).optional(),
  empty: z.string().optional(),
};
const figureKeys = { ...rowKeys, note: wording.optional(), each: column.optional() };
const limit = z.int().min(1).max(MAX_ROWS);

const chart = z.strictObject({
  kind: z.literal('chart'),
  chart: template,
  ...figureKeys,
  limit: limit.optional(),
  mark: z.enum(['bar', 'line', 'point', 'interval', 'box', 'heatmap']).default('bar'),
  x: channel.optional(),
  y: channel.optional(),
  color: channel.optional(),
  size: channel.optional(),
  x2: column.optional(),
  lower: column.optional(),
  upper: column.optional(),
  q1: column.optional(),
  q3: column.optional(),
  rules: z.array(z.union([z.number(), column])).optional(),
  spec: z.record(z.string(), z.unknown()).optional(),
});

const ALSO_NEEDS = {
  bar: [],
  line: [],
  point: [],
  interval: ['lower', 'upper'],
  box: ['lower', 'q1', 'q3', 'upper'],
  heatmap: ['color'],
} as const;

const cardKeys = { ...rowKeys, headline: wording.optional(), text: wording };

const blockKinds = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('heading'), heading: z.string() }),
  z.strictObject({ kind: z.literal('answer'), answer: z.string(), ...cardKeys }),
  z.strictObject({ kind: z.literal('finding'), finding: z.string(), ...cardKeys }),
  z.strictObject({ kind: z.literal('table'), table: template, ...figureKeys, limit: limit.optional() }),
  chart.superRefine((block, context) => {
    for (const key of block.spec ? [] : (['x', 'y', ...ALSO_NEEDS[block.mark]] as const)) {
      if (block[key] === undefined) context.addIssue(`this ${block.mark} chart needs \`${key}\``);
    }
    if (block.spec && (block.x ?? block.y)) context.addIssue('give either `spec`, or `x` and `y`');
  }),
  z.strictObject({
    kind: z.literal('picker'),
    picker: z.string(),
    ...rowKeys,
    note: wording.optional(),
    choose: z.array(column).min(1),
    quantity: z.strictObject({ label: z.string(), default: z.int().min(1).default(1) }).optional(),
    totals: z.record(column, column).default({}),
  }),
  z.strictObject({
    kind: z.literal('models'),
    models: z.string(),
    nodes: z.array(tableNameSchema).min(1),
    label: z.string().optional(),
    note: z.string().optional(),
  }),
  z.strictObject({ kind: z.literal('text'), text: wording, ...rowKeys }),
]);

// `text` is last because a card has that key too.
const KINDS = ['heading', 'answer', 'finding', 'table', 'chart', 'picker', 'models', 'text'];

const block = z.preprocess((value, context) => {
  const keys = Object.keys(Object(value) as object);
  const kind = KINDS.find((key) => keys.includes(key));
  if (kind) return { ...(value as object), kind };
  context.addIssue(
    `a block starts with one of ${KINDS.join(', ')}${suggest(keys[0] ?? '', KINDS).replace(/^ (.*)\?$/, '. $1')}`,
  );
  return z.NEVER;
}, blockKinds);

const notice = z.strictObject({
  label: z.string(),
  text: z.string(),
  when: z
    .strictObject({
      file: z.string().optional(),
      vars: z.record(z.string(), scalar).optional(),
    })
    .refine(
      ({ file, vars }) => (file === undefined) !== (vars === undefined),
      'give either `file` or `vars`',
    ),
});

const columnStyle = z.strictObject({ label: z.string().optional(), format: format.optional() });

export const reportSchema = z.strictObject({
  title: z.string().optional(),
  description: z.string().optional(),
  order: z.number().default(100),
  report_title: z.string().optional(),
  empty: z.string().optional(),
  notices: z.array(notice).default([]),
  columns: z.record(column, z.union([z.string().transform((label) => ({ label })), columnStyle])).default({}),
  queries: z.record(z.string().regex(/^\w+$/, 'expected letters, digits and `_`'), z.string()).default({}),
  profiles: z.record(tableNameSchema, z.string()).default({}),
  summary: z.array(block).default([]),
  blocks: z.array(block).default([]),
});

export type ReportSettings = z.infer<typeof reportSchema>;
export type BlockSettings = z.infer<typeof blockKinds>;
export type BlockOf<Kind extends BlockSettings['kind']> = Extract<BlockSettings, { kind: Kind }>;
export type Wording = z.infer<typeof wording>;
export type Notice = z.infer<typeof notice>;
export type ColumnStyles = Readonly<Record<string, z.infer<typeof columnStyle>>>;
