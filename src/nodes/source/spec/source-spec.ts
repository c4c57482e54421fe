import * as z from 'zod';
import { commonKeys } from '../../../project/common-keys.js';
import { durationSchema } from '../../../project/duration.js';
import { partitionKeys } from '../../../project/partitioning.js';
import { parseColumnType, TYPE_NAMES } from './column-type.js';
import { parsePath } from './field-path.js';

export const DEFAULT_TEXT_NULLS = ['NULL', '\\N'];

/** What `verbatim` means for the keys that a source leaves out. */
export const VERBATIM_DEFAULTS = {
  text_nulls: [],
  trim: false,
  quote: '"',
  escape: 'none',
  skip_footer: 0,
  decimal_mark: '.',
} satisfies Partial<ParsedSource>;

const columnName = z
  .string()
  .regex(
    /^\p{L}[\p{L}\p{N}_]*$/u,
    'expected a letter, then letters, digits and `_`; put other spellings in `aliases`',
  );
const text = z.union([z.string(), z.number()]).transform(String);
const dateOrder = z.enum(['month_first', 'day_first']);

const delimiter = z
  .string()
  .regex(/^[^\r\n]+$/, 'expected the text between two fields, without a line break')
  // In single quotes YAML leaves an escape as it is, and nobody means a backslash and a `t`.
  .transform((given) =>
    given.replace(/\\(?:t|(0[0-3][0-7])|(?:x|u00)([01][\da-f]))/gi, (_, octal?: string, hex?: string) =>
      String.fromCharCode(octal ? parseInt(octal, 8) : parseInt(hex ?? '09', 16)),
    ),
  )
  // YAML reads "\001" as a NUL and two digits.
  .transform((given) =>
    given.replace(/\0([0-3][0-7])/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8))),
  )
  .refine((given) => !/[\r\n\\]/.test(given), 'expected no line break or backslash');
const quote = z
  .string()
  .regex(/^(none|[^\p{L}\p{N}\p{Cs}\s\\])$/u, 'expected one character, such as "\'", or none');

const columnType = z.string().transform((given, context) => {
  const type = parseColumnType(given);
  if (!type) context.addIssue({ code: 'custom', message: `expected one of ${TYPE_NAMES}` });
  return type ?? z.NEVER;
});

const fieldPath = text.transform((given, context) => {
  const path = parsePath(given);
  if (!path)
    context.addIssue({ code: 'custom', message: 'expected names with dots between them, such as user.id' });
  return path ?? z.NEVER;
});

const fromPath = z
  .union([
    z.boolean(),
    z.string().refine(hasGroup, 'expected a regular expression with a (group) around the value'),
  ])
  .transform((given) => given || undefined);

function hasGroup(pattern: string): boolean {
  try {
    return (new RegExp(`${new RegExp(pattern).source}|`).exec('')?.length ?? 0) > 1;
  } catch {
    return false;
  }
}

const columnSchema = z.preprocess(
  (given) => (typeof given === 'string' ? { type: given } : given),
  z.strictObject({
    type: columnType,
    description: z.string().trim().optional(),
    /** A file must have it, and a row must have a value in it. */
    required: z.boolean().default(false),
    /** Other names in a header, best first. */
    aliases: z.array(text).default([]),
    /** The field to read, which may lie within another. */
    path: fieldPath.optional(),
    /** The value is in a `name=value` folder of the file's path, or in the first group of this pattern. */
    from_path: fromPath.optional(),
    /** What stands for NULL besides an empty field. */
    nulls: z.array(text).optional(),
    /** Whole values of a string column, and what each becomes. */
    replace: z.record(z.string(), text).optional(),
    /** The values are lengths of time, stored as a number of this unit. */
    duration: z.enum(['seconds', 'minutes', 'hours']).optional(),
    /** SQL over other columns and inputs, for a file that lacks this column. */
    derive: z.string().trim().min(1).optional(),
    /** With `false` it is always derived, after the other columns, even where a file has a field of its name. */
    from_file: z.boolean().optional(),
  }),
);

export const sourceSchema = z.strictObject({
  ...commonKeys,
  columns: z.record(columnName, columnSchema),
  /** Columns that only `derive` reads. */
  inputs: z.record(columnName, columnSchema).default({}),
  /** What stands for NULL in string columns. */
  text_nulls: z.array(text).optional(),
  /** A name to a condition. A row for which it is false is a reject. */
  rules: z.record(z.string().min(1), z.string().trim().min(1)).default({}),
  /** A name to the columns of a file that has no header. */
  layouts: z.record(z.string(), z.array(text).min(1)).default({}),
  encoding: z.string().optional(),
  /** These say how the text is cut into rows and fields. What is left out is told from each file. */
  delimiter: delimiter.optional(),
  quote: quote.optional(),
  escape: z.enum(['backslash', 'none']).optional(),
  header: z.boolean().optional(),
  skip_footer: z.int().min(0).max(1000).optional(),
  /** Of a workbook: its name, or its place from 1. By default the first that fits. */
  sheet: text.optional(),
  /** A zip's archives and binary tables load even where it has text files of the source. */
  mixed_archives: z.boolean().optional(),
  /** With `false`, string columns keep the white space around their values. */
  trim: z.boolean().optional(),
  /** A program wrote the text, so nothing in it is tidied or skipped, and `""` is the empty string. */
  verbatim: z.boolean().optional(),
  slash_dates: dateOrder.optional(),
  dash_dates: dateOrder.optional(),
  decimal_mark: z.enum(['.', ',']).optional(),
  /** The column that holds the start of each row's period. */
  partition: z.strictObject(partitionKeys).optional(),
  max_rejects: z.number().min(0).max(1).default(0.1),
  /** The columns by which rows of two files are the same row. All of them by default. */
  key: z.array(z.string()).min(1).optional(),
  overlap: z.enum(['warn', 'error', 'ignore']).default('warn'),
  watch: z
    .union([z.string(), z.array(z.string().min(1))])
    .default([])
    .transform((places) => [places].flat()),
  /** How long a watched file must have gone unchanged. */
  settle: durationSchema.default(30_000),
  /** A URL prefix to the headers that requests under it carry. */
  headers: z
    .record(
      z.url({ protocol: /^https?$/, error: 'expected the start of a URL, such as https://example.com/' }),
      z.record(z.string().regex(/^[\w-]+$/), z.string()),
    )
    .default({}),
});

export type ParsedSource = z.infer<typeof sourceSchema>;
export type DateOrder = z.infer<typeof dateOrder>;

export interface SourceColumn extends z.infer<typeof columnSchema> {
  name: string;
  /** The columns and inputs that `derive` reads. */
  from: string[];
}

export interface Rule {
  name: string;
  sql: string;
}

/** A validated `*.source.yaml`. */
export interface Source extends Omit<
  ParsedSource,
  'columns' | 'inputs' | 'rules' | 'key' | 'partition' | keyof typeof commonKeys
> {
  /** `db.name` */
  name: string;
  text_nulls: string[];
  columns: SourceColumn[];
  inputs: SourceColumn[];
  rules: Rule[];
  key: string[];
}
