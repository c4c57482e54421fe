import * as z from 'zod';
import { commonKeys, tableNameSchema } from '../../project/common-keys.js';
import { parseYaml } from '../../project/parse-yaml.js';
import { errorAt } from '../../project/source-file.js';
import type { NodeKind } from '../node.js';
import { ANOVA_COLUMNS, PAIR_COLUMNS } from './anova-tables.js';
import type { AnovaSpec } from './read-groups.js';

const specSchema = z.strictObject({
  ...commonKeys,
  table: tableNameSchema,
  /** The column whose values are the groups. */
  factor: z.string().min(1),
  /** The numeric column whose means are compared. */
  response: z.string().min(1),
});

/** `<name>.anova.yaml`: one-way analysis of variance, and every pairwise comparison. */
export const anovaKind: NodeKind = {
  name: 'anova',
  suffix: '.anova.yaml',
  schema: specSchema,
  define({ name, file, variables }) {
    const parsed = parseYaml(file, specSchema, { variables });
    const { table, factor, response, ...common } = parsed.value;
    if (factor.toLowerCase() === response.toLowerCase()) {
      throw errorAt(
        file,
        parsed.offsetOf('response'),
        'The response must be another column than the factor.',
      );
    }
    const spec = { table, factor, response };
    const located: AnovaSpec = { ...spec, file, offsetOf: (key) => parsed.offsetOf(key) };
    return {
      ...common,
      columnDescriptions: Object.fromEntries(
        ANOVA_COLUMNS.map((column) => [column.name, column.description]),
      ),
      tables: [name, `${name}_pairs`],
      reads: [{ table, offset: parsed.offsetOf('table') }],
      kindLabel: 'ANOVA',
      revision: 1,
      definition: spec,
      async analyse({ columnsOf, report }) {
        const { describeUnfitColumns } = await import('./read-groups.js');
        describeUnfitColumns(located, columnsOf(table)).forEach(report);
        return { [name]: ANOVA_COLUMNS, [`${name}_pairs`]: PAIR_COLUMNS };
      },
      async build(context) {
        const { buildAnova } = await import('./build-anova.js');
        return buildAnova(name, located, context);
      },
    };
  },
};
