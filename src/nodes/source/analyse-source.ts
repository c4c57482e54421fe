import * as z from 'zod';
import { parseYaml, type YamlPath } from '../../project/parse-yaml.js';
import { describeAt, type SourceFile } from '../../project/source-file.js';
import { checkExpressions, type Expression } from '../analyse-expression.js';
import type { AnalysisContext, TableColumns } from '../analysis.js';
import { publicColumns, REJECT_COLUMNS } from './build/columns.js';
import type { Source } from './spec/source-spec.js';

/** A source declares its columns, so a fault in a rule or a derived column hides nothing from its readers. */
export async function analyseSource(
  source: Source,
  file: SourceFile,
  context: AnalysisContext,
): Promise<TableColumns> {
  const yaml = parseYaml(file, z.unknown());
  const expression = (sql: string, ...path: YamlPath): Expression => ({
    sql,
    locate: (message) => describeAt(file, yaml.offsetOf(...path), message),
  });
  const columns = publicColumns(source);
  const inputs = source.inputs.map(({ name, type }) => ({ name, type: type.sql }));
  const derived = source.columns.flatMap(({ name, type, derive }) =>
    derive === undefined
      ? []
      : expression(`try_cast((${derive}\n) as ${type.sql})`, 'columns', name, 'derive'),
  );
  const rules = source.rules.map(({ name, sql }) => expression(`(${sql}\n) <=> false`, 'rules', name));
  await checkExpressions(derived, [...columns, ...inputs], context);
  await checkExpressions(rules, columns, context);
  return { [source.name]: columns, [`${source.name}_rejects`]: REJECT_COLUMNS };
}
