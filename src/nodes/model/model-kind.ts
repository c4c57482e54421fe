import * as z from 'zod';
import { commonKeys } from '../../project/common-keys.js';
import { parseYaml } from '../../project/parse-yaml.js';
import { prepareSql, type PreparedSql } from '../../project/prepare-sql.js';
import { describeAt, errorAt } from '../../project/source-file.js';
import { compactSql } from '../../sql/compact.js';
import { clockToken, possibleClockToken } from '../../sql/reads-clock.js';
import type { NodeKind } from '../node.js';
import { analyseModel, modelQuery } from './analyse-model.js';
import { buildIncrementally, buildModel, buildView } from './build-model.js';
import { declaredColumnsSchema, declaredTypes, descriptionsOf } from './declared-columns.js';
import { incrementalInput } from './incremental-input.js';
import { splitModelFile } from './model-file.js';
import {
  checkPartitionedQuery,
  partitionHeader,
  readPartitioning,
  SAMPLE_PERIOD,
  withPeriod,
} from './partition-header.js';
import { openPeriods } from './period-queries.js';

const headerSchema = z.strictObject({
  ...commonKeys,
  columns: declaredColumnsSchema,
  ...partitionHeader,
  incremental: z.boolean().default(false),
  view: z.boolean().default(false),
});

/** `<name>.hql` or `<name>.sql`: one SELECT, with its settings in an optional leading comment. */
export const modelKind: NodeKind = {
  name: 'model',
  suffix: '.hql',
  otherSuffix: '.sql',
  define({ name, file, variables }) {
    const { header, query } = splitModelFile(file);
    const yaml = parseYaml(file, headerSchema, { range: header, variables });
    const { description, tags, audits, spark, columns, incremental, view } = yaml.value;
    const partitioning = readPartitioning(name, file, yaml);
    if (view && (incremental || partitioning)) {
      const other = incremental ? 'incremental' : 'partition';
      throw errorAt(file, yaml.offsetOf('view'), `A view stores no rows. Remove \`view\` or \`${other}\`.`);
    }
    const prepare = (period = SAMPLE_PERIOD): PreparedSql =>
      prepareSql(file, query, partitioning ? withPeriod(variables, partitioning, period) : variables);
    const sql = prepare();
    const reads = sql.reads().filter(({ table }) => table !== name || !partitioning);
    const types = declaredTypes(columns, (column) => yaml.offsetOf('columns', column));
    const model = { name, file, sql, types, prepare };
    if (partitioning) checkPartitionedQuery(model, partitioning);
    const input = incremental ? incrementalInput(sql, file) : undefined;
    const shape = [types.map((column) => [column.name, column.type]), partitioning?.by, partitioning?.every];
    return {
      description,
      tags,
      audits,
      spark,
      kindLabel: 'SQL model',
      columnDescriptions: descriptionsOf(columns),
      partitioning,
      tables: [name],
      reads,
      revision: 1,
      definition: [compactSql(sql.tokens), incremental, shape, ...(view ? ['view'] : [])],
      // Format 1 knew no partitions, types or views, so no version of then fits a model that has them.
      definitionInFormat1: partitioning || types.length > 0 || view ? undefined : [sql.text, incremental],
      volatile: whyVolatile(sql, incremental),
      warnings(isNodeTable) {
        const table = input?.parts.join('.');
        if (table === undefined || isNodeTable(table)) return [];
        return [describeAt(file, yaml.offsetOf('incremental'), describeFullBuild(table))];
      },
      analyse: async (context) => ({ [name]: await analyseModel(model, partitioning, context) }),
      query: (context, period) => modelQuery(model, partitioning, context, period),
      build(context) {
        if (view) return buildView(model, context);
        return input ? buildIncrementally(model, input, context) : buildModel(model, context);
      },
      openPeriods:
        partitioning &&
        ((context, sample) =>
          openPeriods(model, partitioning, { ...context, names: context.warehouse.namespace }, sample)),
    };
  },
};

function whyVolatile({ tokens }: PreparedSql, incremental: boolean): string | undefined {
  const clock = clockToken(tokens);
  if (clock) return `it reads the clock (${clock.text})`;
  // An incremental model keeps its earlier rows, so building it again would change nothing.
  const possible = incremental ? undefined : possibleClockToken(tokens);
  return possible && `it may read the clock (${possible.text})`;
}

function describeFullBuild(table: string): string {
  return `This model is built in full each time: ${table} is not a node, so Farehouse cannot tell which of its rows are new. Load them through a source, or remove \`incremental\`.`;
}
