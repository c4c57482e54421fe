import { periodType } from '../../../periods.js';
import type { NodeFile } from '../../../project/node.js';
import { parseYaml, type YamlPath } from '../../../project/parse-yaml.js';
import { errorAt } from '../../../project/source-file.js';
import { quoteIdentifier } from '../../../sql/quote.js';
import { suggest } from '../../../suggest.js';
import type { NodeDefinition } from '../../node.js';
import { exactName, namesOf } from '../sniff/match-columns.js';
import { isNumeric } from './column-type.js';
import { parseExpression, type Expression } from './row-expression.js';
import {
  DEFAULT_TEXT_NULLS,
  sourceSchema,
  VERBATIM_DEFAULTS,
  type ParsedSource,
  type Rule,
  type Source,
  type SourceColumn,
} from './source-spec.js';

type Common = Pick<NodeDefinition, 'description' | 'tags' | 'audits' | 'spark' | 'partitioning'>;

/** The file's values by their path, for checks that go beyond its schema. */
interface Places {
  fail(message: string, ...path: YamlPath): never;
  expression(sql: string, columns: readonly string[], ...path: YamlPath): Expression;
}

/** Validates a source's file. Every error names the line. */
export function parseSource({ name, file, variables }: NodeFile): { source: Source; common: Common } {
  const parsed = parseYaml(file, sourceSchema, { variables });
  const places: Places = {
    fail(message, ...path) {
      throw errorAt(file, parsed.offsetOf(...path), message);
    },
    expression: (sql, columns, ...path) =>
      parseExpression(sql, columns, { file, offset: parsed.offsetOf(...path), variables }),
  };
  const columns = columnsOf(parsed.value, 'columns', places);
  const inputs = columnsOf(parsed.value, 'inputs', places);
  if (columns.length === 0) places.fail('A source needs at least one column.', 'columns');
  requireDistinctNames(columns, inputs, places);
  for (const column of [...columns, ...inputs]) checkAlwaysDerived(column, columns, places);
  requireDistinctMarks(parsed.value, places);
  const key = keyOf(parsed.value, places);
  const rules = [...rulesOf(parsed.value, places), ...partitionRule(parsed.value, places)];

  const { description, tags, audits, spark, partition, ...settings } = parsed.value;
  const defaults = settings.verbatim ? VERBATIM_DEFAULTS : { text_nulls: DEFAULT_TEXT_NULLS };
  const partitioning = partition && {
    ...partition,
    offsetOf: (...path: YamlPath) => parsed.offsetOf(...path),
  };
  return {
    source: { ...defaults, ...settings, name, columns, inputs, rules, key },
    common: { description, tags, audits, spark, partitioning },
  };
}

function columnsOf(spec: ParsedSource, section: 'columns' | 'inputs', places: Places): SourceColumn[] {
  const names = [...Object.keys(spec.columns), ...Object.keys(spec.inputs)];
  return Object.entries(spec[section]).map(([name, settings]) => {
    const column: SourceColumn = { ...settings, name, from: [] };
    if (column.derive !== undefined) {
      const { sql, reads } = places.expression(column.derive, names, section, name, 'derive');
      column.derive = sql;
      column.from = reads;
    }
    checkColumn(column, section, places);
    return column;
  });
}

function checkColumn(column: SourceColumn, section: 'columns' | 'inputs', places: Places): void {
  const fail = (message: string, ...path: YamlPath): never =>
    places.fail(message, section, column.name, ...path);
  if (column.duration && !isNumeric(column.type))
    fail('A duration is stored in a numeric column.', 'duration');
  if (column.replace && column.type.family !== 'string')
    fail('Only a string column has `replace`.', 'replace');
  if (section === 'inputs' && (column.required || column.derive))
    fail('An input is neither required nor derived.');
  if (column.from_path && column.derive) fail('A column has `from_path` or `derive`, not both.', 'from_path');
  if (column.derive && column.from.length === 0) fail('This names no column or input.', 'derive');
  if (column.from.includes(column.name)) fail('A column cannot be derived from itself.', 'derive');
}

/** A column with `from_file: false` is derived last, when only the other columns are sure to be there. */
function checkAlwaysDerived(column: SourceColumn, columns: SourceColumn[], places: Places): void {
  const fail = (message: string, key: string): never =>
    places.fail(message, columns.includes(column) ? 'columns' : 'inputs', column.name, key);
  const tooLate = columns.find(({ name, from_file }) => from_file === false && column.from.includes(name));
  if (tooLate) fail(`\`${tooLate.name}\` is derived last, so no column can be derived from it.`, 'derive');
  if (column.from_file !== false) return;
  if (!column.derive) fail('Only a column with `derive` can do without the file.', 'from_file');
  const input = column.from.find((name) => !columns.some((other) => other.name === name));
  if (input !== undefined)
    fail(`With \`from_file: false\` this can read only columns, and \`${input}\` is an input.`, 'derive');
  const { aliases, path, nulls, replace, duration } = column;
  if (aliases.length > 0 || [path, nulls, replace, duration].some((setting) => setting !== undefined))
    fail('This column is never read from a file. Remove the keys that say how to read it.', 'from_file');
}

function requireDistinctNames(columns: SourceColumn[], inputs: SourceColumn[], places: Places): void {
  const owners = new Map<string, SourceColumn>();
  for (const column of [...columns, ...inputs]) {
    for (const spelling of new Set(namesOf(column).map(exactName))) {
      const other = owners.get(spelling);
      if (other) {
        const message = `\`${column.name}\` and \`${other.name}\` would both match the header \`${spelling}\`.`;
        places.fail(message, columns.includes(column) ? 'columns' : 'inputs', column.name);
      }
      owners.set(spelling, column);
    }
  }
}

function requireDistinctMarks({ delimiter, quote = '"' }: ParsedSource, places: Places): void {
  if (quote !== 'none' && delimiter?.includes(quote))
    places.fail(
      'The delimiter has the quote character in it. Set `quote` to another, or to `none`.',
      'delimiter',
    );
}

function keyOf(spec: ParsedSource, places: Places): string[] {
  const published = Object.keys(spec.columns);
  spec.key?.forEach((column, at) => {
    if (!published.includes(column))
      places.fail(`There is no column \`${column}\`.${suggest(column, published)}`, 'key', at);
  });
  return spec.key ?? published;
}

function rulesOf(spec: ParsedSource, places: Places): Rule[] {
  return Object.entries(spec.rules).map(([name, written]) => {
    const { sql, reads } = places.expression(written, Object.keys(spec.columns), 'rules', name);
    if (reads.length === 0) places.fail('This rule names no column of the source.', 'rules', name);
    return { name, sql };
  });
}

/** A row that does not hold the start of a period belongs to no partition, and is a reject. */
function partitionRule({ partition, columns }: ParsedSource, places: Places): Rule[] {
  if (!partition) return [];
  const { by, every } = partition;
  const type = periodType(every);
  const column = Object.hasOwn(columns, by) ? columns[by] : undefined;
  if (!column)
    return places.fail(
      `There is no column \`${by}\`.${suggest(by, Object.keys(columns))}`,
      'partition',
      'by',
    );
  if (column.type.sql !== type) {
    const cure = `Add a ${type} column, and \`derive\` it from \`${by}\`.`;
    places.fail(
      `\`${by}\` must be a ${type} that holds the start of the row's ${every}. ${cure}`,
      'partition',
      'by',
    );
  }
  const name = quoteIdentifier(by);
  const start = { hour: `date_trunc('hour', ${name})`, day: name, month: `trunc(${name}, 'month')` }[every];
  const { sql } = places.expression(
    `${name} is not null and ${name} = ${start}`,
    Object.keys(columns),
    'partition',
  );
  return [{ name: `${by} holds the start of its ${every}`, sql }];
}
