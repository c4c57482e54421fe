import type { NodeFile } from '../../../project/node.js';
import { parseYaml, type YamlPath } from '../../../project/parse-yaml.js';
import { errorAt } from '../../../project/source-file.js';
import { suggest } from '../../../suggest.js';
import { clockToken } from '../../../sql/reads-clock.js';
import { isSignificant, keywordOf, nameOf, tokenize } from '../../../sql/tokenize.js';
import type { NodeDefinition } from '../../node.js';
import { isNumeric } from './column-type.js';
import { spellingsOf } from '../sniff/match-columns.js';
import { sourceSchema, type Source, type SourceColumn } from './source-spec.js';

type Common = Pick<NodeDefinition, 'description' | 'tags' | 'audits' | 'spark'>;
type Fail = (message: string, ...path: YamlPath) => never;

/** Validates a source's file. Every error names the line. */
export function parseSource({ name, file, variables }: NodeFile): { source: Source; common: Common } {
  const parsed = parseYaml(file, sourceSchema, { variables });
  const fail: Fail = (message, ...path) => {
    throw errorAt(file, parsed.offsetOf(...path), message);
  };
  const { description, tags, audits, spark, ...spec } = parsed.value;
  const names = [...Object.keys(spec.columns), ...Object.keys(spec.inputs)];
  const list = (section: 'columns' | 'inputs'): SourceColumn[] =>
    Object.entries(spec[section]).map(([column, settings]) => {
      const failHere: Fail = (message, ...path) => fail(message, section, column, ...path);
      const from = namesIn(settings.derive ?? '', names, (message) => failHere(message, 'derive'));
      return checkColumn({ ...settings, name: column, from }, section === 'inputs', failHere);
    });
  const [columns, inputs] = [list('columns'), list('inputs')];
  if (columns.length === 0) fail('A source needs at least one column.', 'columns');
  requireDistinctNames(columns, inputs, fail);

  const published = Object.keys(spec.columns);
  spec.key?.forEach((column, at) => {
    if (!published.includes(column))
      fail(`There is no column \`${column}\`.${suggest(column, published)}`, 'key', at);
  });
  const rules = Object.entries(spec.rules).map(([rule, sql]) => {
    if (namesIn(sql, published, (message) => fail(message, 'rules', rule)).length === 0)
      fail('This rule names no column of the source.', 'rules', rule);
    return { name: rule, sql };
  });
  const source = { ...spec, name, columns, inputs, rules, key: spec.key ?? published };
  return { source, common: { description, tags, audits, spark } };
}

function checkColumn(column: SourceColumn, isInput: boolean, fail: Fail): SourceColumn {
  if (column.duration && !isNumeric(column.type))
    fail('A duration is stored in a numeric column.', 'duration');
  if (column.replace && column.type.family !== 'string')
    fail('Only a string column has `replace`.', 'replace');
  if (isInput && (column.required || column.derive)) fail('An input is neither required nor derived.');
  if (column.derive && column.from.length === 0) fail('This names no column or input.', 'derive');
  if (column.from.includes(column.name)) fail('A column cannot be derived from itself.', 'derive');
  return column;
}

function requireDistinctNames(columns: SourceColumn[], inputs: SourceColumn[], fail: Fail): void {
  const owners = new Map<string, SourceColumn>();
  for (const column of [...columns, ...inputs]) {
    for (const spelling of spellingsOf(column)) {
      const other = owners.get(spelling);
      if (other) {
        const message = `\`${column.name}\` and \`${other.name}\` would both match the header \`${spelling}\`.`;
        fail(message, columns.includes(column) ? 'columns' : 'inputs', column.name);
      }
      owners.set(spelling, column);
    }
  }
}

/** The columns that an expression reads. It may read nothing else, or the files would not decide the rows. */
function namesIn(sql: string, names: readonly string[], fail: (message: string) => never): string[] {
  const tokens = tokenize(sql).filter(isSignificant);
  if (tokens.some((token) => token.text === ';' || keywordOf(token) === 'select'))
    fail('Write one expression over the columns of a row, with no subquery.');
  if (clockToken(tokens))
    fail('This cannot read the clock: rows that were typed earlier would not follow it.');
  const used = tokens
    .filter((_, at) => tokens[at + 1]?.text !== '(')
    .map((token) => nameOf(token)?.toLowerCase());
  return names.filter((name) => used.includes(name.toLowerCase()));
}
