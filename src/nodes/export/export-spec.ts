import * as z from 'zod';
import { commonKeys, tableNameSchema } from '../../project/common-keys.js';
import { hdfsFolderSchema } from '../../project/hdfs-path.js';
import type { Declaration, NodeFile } from '../../project/node.js';
import { parseYaml } from '../../project/parse-yaml.js';
import { describeAt, errorAt } from '../../project/source-file.js';

const formatSchema = z.enum(['csv', 'tsv', 'json', 'parquet', 'orc']);
export type Format = z.infer<typeof formatSchema>;

export const specSchema = z.strictObject({
  description: commonKeys.description,
  tags: commonKeys.tags,
  spark: commonKeys.spark,
  table: tableNameSchema,
  to: hdfsFolderSchema.optional(),
  file: z
    .string()
    .regex(
      /^(?![a-z]+:\/\/|~)(.*\/)?(?!\.\.?$)[^/]+$/,
      "expected a file's path, from the project's folder or from the root, such as out/by_city.csv",
    )
    .refine((path) => !path.includes('${'), 'a variable must be the whole value')
    .optional(),
  format: formatSchema,
  /** Whatever its size, a folder gets one file, which can be replaced in one step. */
  one_file: z.boolean().optional(),
});

export interface Export {
  name: string;
  table: string;
  /** As its file gives it: a folder in HDFS, or a file on this machine. */
  target: string;
  isLocal: boolean;
  format: Format;
  /** However many rows there are, each folder has one file. */
  isOneFile: boolean;
  /** A message at the line of `table`, or of `to` or `file`. */
  describeAt(key: 'table' | 'target', message: string): string;
}

type Common = Pick<Declaration, 'description' | 'tags' | 'spark' | 'reads'>;

export function parseExport({ name, file, variables }: NodeFile): { spec: Export; common: Common } {
  const parsed = parseYaml(file, specSchema, { variables });
  const { table, to, file: local, format, one_file, ...common } = parsed.value;
  const target = to ?? local;
  if (target === undefined)
    throw errorAt(
      file,
      parsed.offsetOf(),
      'Say where it goes: `to` is a folder in HDFS, and `file` a file on this machine.',
    );
  if (to !== undefined && local !== undefined)
    throw errorAt(
      file,
      parsed.offsetOf('file'),
      'An export has `to` or `file`, not both. Give each a file of its own.',
    );
  if (local !== undefined && one_file !== undefined)
    throw errorAt(file, parsed.offsetOf('one_file'), 'A `file` is always one file. Remove `one_file`.');
  if (table === name)
    throw errorAt(
      file,
      parsed.offsetOf('table'),
      `${name} is this export's own name. Rename its file, such as to ${name.replace(/.*\./, '')}_${format}.export.yaml.`,
    );

  const isLocal = to === undefined;
  const offsets = { table: parsed.offsetOf('table'), target: parsed.offsetOf(isLocal ? 'file' : 'to') };
  return {
    spec: {
      name,
      table,
      target,
      isLocal,
      format,
      isOneFile: isLocal || one_file === true,
      describeAt: (key, message) => describeAt(file, offsets[key], message),
    },
    common: { ...common, reads: [{ table, offset: offsets.table }] },
  };
}
