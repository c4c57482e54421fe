import * as z from 'zod';
import type { Grain } from '../../periods.js';
import { commonKeys } from '../../project/common-keys.js';
import { durationSchema } from '../../project/duration.js';
import { hdfsFolderSchema } from '../../project/hdfs-path.js';
import type { Declaration, NodeFile } from '../../project/node.js';
import { parseYaml, type YamlPath } from '../../project/parse-yaml.js';
import { checkBounds, partitionKeys, periodSchema } from '../../project/partitioning.js';
import { describeAt } from '../../project/source-file.js';
import { isDataType, parseDataType } from '../../sql/data-type.js';
import { UsageError } from '../../errors.js';
import type { Column } from '../../warehouse/version.js';
import { defaultPattern, faultOfPattern } from './folder-pattern.js';

export const FORMATS = ['parquet', 'orc', 'avro', 'json', 'csv', 'text'] as const;
export type Format = (typeof FORMATS)[number];

const type = z
  .string()
  .trim()
  .refine(isDataType, 'expected a type such as bigint, decimal(12,2) or array<string>');

export const specSchema = z.strictObject({
  ...commonKeys,
  location: hdfsFolderSchema.optional(),
  format: z.enum(FORMATS).optional(),
  header: z.boolean().optional(),
  delimiter: z
    .string()
    .regex(/^[^\r\n"]+$/, 'expected one or more characters, and no quote or line end')
    .optional(),
  columns: z
    .record(
      z.string().min(1),
      z.union([type, z.strictObject({ type: type.optional(), description: z.string().trim().optional() })]),
    )
    .default({}),
  partition: z
    .strictObject({
      ...partitionKeys,
      path: z.string().optional(),
      from: periodSchema.optional(),
      to: periodSchema.optional(),
    })
    .optional(),
  ready: z
    .string()
    .regex(/^(?!\.\.?$)[^/]+$/, 'expected the name of a file, such as _SUCCESS')
    .optional(),
  late_after: durationSchema.optional(),
});

type Spec = z.infer<typeof specSchema>;

/** How the files at a location are written. */
export interface FileLayout {
  format: Format;
  header?: boolean;
  delimiter?: string;
}

export interface External {
  name: string;
  /** Undefined for a table that is already in the catalog. */
  files?: FileLayout & { location: string };
  /** Empty when the files or the catalog tell them. */
  columns: Column[];
  partition?: { by: string; every: Grain; path: string; from?: string; to?: string };
  ready?: string;
  spark: Declaration['spark'];
  /** A message at the line of a key. */
  describeAt(path: YamlPath, message: string): string;
}

type Common = Pick<
  Declaration,
  'description' | 'tags' | 'audits' | 'spark' | 'partitioning' | 'columnDescriptions'
>;
type Problem = [path: YamlPath, problem: string];

export function carriesSchema(format: Format): boolean {
  return format === 'parquet' || format === 'orc' || format === 'avro';
}

export function parseExternal({ name, file, variables }: NodeFile): { external: External; common: Common } {
  const { value: spec, ...parsed } = parseYaml(file, specSchema, { variables });
  const at: External['describeAt'] = (path, message) => describeAt(file, parsed.offsetOf(...path), message);
  const problems = [...problemsOfKeys(spec), ...problemsOfColumns(spec)];
  if (problems.length > 0)
    throw new UsageError(
      problems.map(([path, problem]) => at(path, `\`${path.join('.')}\`: ${problem}.`)).join('\n'),
    );

  const { description, tags, audits, spark, location, format, header, delimiter, ready } = spec;
  const partition = spec.partition && {
    ...spec.partition,
    path: spec.partition.path ?? defaultPattern(spec.partition.by, spec.partition.every),
  };
  const partitioning = partition && {
    ...partition,
    ready,
    lateAfter: spec.late_after,
    offsetOf: (...path: YamlPath) => parsed.offsetOf(...path),
  };
  if (partitioning) checkBounds(file, partitioning);
  const files =
    location === undefined || format === undefined ? undefined : { location, format, header, delimiter };
  const described = Object.entries(spec.columns).flatMap(([column, given]) =>
    typeof given === 'string' || given.description === undefined
      ? []
      : [[column, given.description] as const],
  );
  return {
    external: { name, files, columns: typedColumns(spec), partition, ready, spark, describeAt: at },
    common: {
      description,
      tags,
      audits,
      spark,
      partitioning,
      columnDescriptions: Object.fromEntries(described),
    },
  };
}

function typedColumns({ columns }: Spec): Column[] {
  return Object.entries(columns).flatMap(([name, given]) => {
    const declared = typeof given === 'string' ? given : given.type;
    return declared === undefined ? [] : [{ name, type: declared }];
  });
}

function* problemsOfKeys({
  location,
  format,
  header,
  delimiter,
  partition,
  late_after,
}: Spec): Generator<Problem> {
  if (location !== undefined && format === undefined)
    yield [['format'], `it is required with \`location\`. Give one of ${FORMATS.join(', ')}`];
  if (location === undefined && format !== undefined)
    yield [
      ['format'],
      'it needs `location`. Without one, this declares a table in the catalog, which has its own format',
    ];
  if (header !== undefined && format !== 'csv') yield [['header'], 'only `format: csv` has one'];
  if (delimiter !== undefined && format !== 'csv' && format !== 'text')
    yield [['delimiter'], 'only the formats csv and text have one'];
  if (late_after !== undefined && !partition)
    yield [['late_after'], "it counts from a period's end, so it needs `partition`"];
  const fault = partition?.path === undefined ? undefined : faultOfPattern(partition.path, partition.every);
  if (fault !== undefined) yield [['partition', 'path'], fault];
}

function* problemsOfColumns(spec: Spec): Generator<Problem> {
  const { location, format, partition } = spec;
  const typed = typedColumns(spec);
  const isPeriod = (name: string): boolean => name.toLowerCase() === partition?.by.toLowerCase();
  const needsTypes = format !== undefined && !carriesSchema(format);
  if (needsTypes && Object.keys(spec.columns).every(isPeriod))
    yield [
      ['columns'],
      `they are required, since ${format} files do not carry their types. \`farehouse infer --external\` can write them`,
    ];

  const seen = new Set<string>();
  for (const name of Object.keys(spec.columns)) {
    const path = ['columns', name];
    const declared = typed.find((column) => column.name === name)?.type;
    if (seen.has(name.toLowerCase())) yield [path, 'another column has this name, but for its case'];
    seen.add(name.toLowerCase());
    if (declared === undefined) {
      if (!isPeriod(name) && location !== undefined && (needsTypes || typed.length > 0))
        yield [path, 'it needs a `type`'];
    } else if (location === undefined) {
      yield [path, 'a table in the catalog has its own types. Give only a `description`, or add `location`'];
    } else if (isPeriod(name)) {
      yield [
        path,
        "the partition column comes from the folder's name, and is added by itself. Remove its type",
      ];
    } else if (
      format === 'csv' &&
      (parseDataType(declared).kind !== 'scalar' || /^binary$/i.test(declared))
    ) {
      yield [path, `a CSV file cannot hold ${declared}. Declare a string, and convert it in a model`];
    }
  }
}
