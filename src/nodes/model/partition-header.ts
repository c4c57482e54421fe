import * as z from 'zod';
import type { PeriodStart } from '../../periods.js';
import { tableNameSchema } from '../../project/common-keys.js';
import type { ParsedYaml, YamlPath } from '../../project/parse-yaml.js';
import {
  checkBounds,
  partitionKeys,
  periodSchema,
  windowSchema,
  type Partitioning,
} from '../../project/partitioning.js';
import type { PreparedSql } from '../../project/prepare-sql.js';
import { errorAt, type SourceFile } from '../../project/source-file.js';
import { TypedLiteral } from '../../project/var-value.js';
import type { Variables } from '../../project/variables.js';
import { compactSql } from '../../sql/compact.js';
import type { PeriodBounds } from '../analysis.js';
import type { Model } from './model-query.js';

const count = z.int().min(1);

/** The keys of a model's header that are about periods. */
export const partitionHeader = {
  partition: z
    .strictObject({
      ...partitionKeys,
      from: periodSchema.optional(),
      to: periodSchema.optional(),
      restate: z.int().min(0).optional(),
      keep: count.optional(),
      snapshot: z.boolean().default(false),
    })
    .optional(),
  reads: z.record(tableNameSchema, windowSchema).optional(),
};

type Header = z.infer<z.ZodObject<typeof partitionHeader>> & { incremental: boolean };

export interface PartitionedModel extends Model {
  /** Its SQL for one period. */
  prepare(period: PeriodBounds): PreparedSql;
}

const dayOf = (text: string): PeriodStart => ({ literal: `date'${text}'`, text });
/** Stands for every period in the model's definition. */
export const SAMPLE_PERIOD: PeriodBounds = { start: dayOf('0001-01-01'), end: dayOf('0001-01-02') };
const OTHER_PERIOD: PeriodBounds = { start: dayOf('0002-01-01'), end: dayOf('0002-01-02') };

export function readPartitioning(
  name: string,
  file: SourceFile,
  yaml: ParsedYaml<Header>,
): Partitioning | undefined {
  const { partition, reads, incremental } = yaml.value;
  const offsetOf = (...path: YamlPath): number => yaml.offsetOf(...path);
  const refuse = (message: string, ...path: YamlPath): Error => errorAt(file, offsetOf(...path), message);
  if (!partition) {
    if (reads)
      throw refuse(
        '`reads` gives the windows of a partitioned model. Add `partition`, or remove it.',
        'reads',
      );
    return undefined;
  }
  if (incremental)
    throw refuse(
      'A partitioned model builds only the periods that changed. Remove `incremental`.',
      'incremental',
    );
  if (partition.snapshot && partition.restate !== undefined)
    throw refuse('A snapshot never builds an ended period again. Remove `restate`.', 'partition', 'restate');

  const own = reads?.[name];
  if (own && own.last >= 0)
    throw refuse(
      'A model can read only its earlier periods. Write a window such as -1 or ..-1.',
      'reads',
      name,
    );
  if (own && -own.first > (partition.keep ?? Infinity))
    throw refuse(
      'It reads more of its own periods than it keeps. Raise `keep`, or remove it.',
      'partition',
      'keep',
    );
  const partitioning = { ...partition, windows: reads ?? {}, offsetOf };
  checkBounds(file, partitioning);
  return partitioning;
}

/** `${dt}` and `${dt_end}`, named after the partition column. */
export function withPeriod(
  variables: Variables,
  { by }: Partitioning,
  { start, end }: PeriodBounds,
): Variables {
  const valueOf = ({ literal, text }: PeriodStart): TypedLiteral => new TypedLiteral(literal, text);
  return variables.with({ [by]: valueOf(start), [`${by}_end`]: valueOf(end) });
}

/** What can be told of a partitioned model's SQL without Spark. */
export function checkPartitionedQuery(model: PartitionedModel, partitioning: Partitioning): void {
  const { name, file, sql, types } = model;
  const { by, snapshot, windows, offsetOf } = partitioning;
  const usesPeriod = compactSql(sql.tokens) !== compactSql(model.prepare(OTHER_PERIOD).tokens);
  if (!usesPeriod && !snapshot) {
    const message = `This query uses neither \${${by}} nor \${${by}_end}, so every period would have the same rows. Filter by the period, or set \`snapshot: true\` to record each period as it passes.`;
    throw errorAt(file, offsetOf('partition'), message);
  }

  const ownRead = sql.reads().find(({ table }) => table === name);
  const hasOwnWindow = windows?.[name] !== undefined;
  if (ownRead && !hasOwnWindow)
    throw errorAt(
      file,
      ownRead.offset,
      `To read its own earlier periods, a model declares which: \`reads: { ${name}: -1 }\`.`,
    );
  if (hasOwnWindow && !ownRead)
    throw errorAt(file, offsetOf('reads', name), `This model does not read ${name}.`);
  if (ownRead && types.length === 0) {
    const message = `A model that reads itself declares the type of each column, since its first period reads an empty table: \`columns: { total: { type: bigint } }\`.`;
    throw errorAt(file, ownRead.offset, message);
  }
}
