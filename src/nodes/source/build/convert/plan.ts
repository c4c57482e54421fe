import { quoteIdentifier } from '../../../../sql/quote.js';
import { columnMatcher, type Match } from '../../sniff/match-columns.js';
import type { Source, SourceColumn } from '../../spec/source-spec.js';
import { isDeclaredNull, meansNull, nullWords } from './read-text.js';
import { anySpelling, plainSpelling, type Steps } from './read-value.js';
import type { Group, Layout } from './reading.js';

/**
 * A quick pass reads each column in the spelling that its files mostly have, and leaves every line it cannot vouch
 * for. A thorough pass reads those lines again, and says of each that still fails why it does.
 */
export interface Pass {
  name: 'quick' | 'thorough';
  /** A query for the `_part` and `_raw` of a layout's lines. */
  linesOf(layout: Layout): string;
  /** The columns that are read in every spelling even where the files looked plain. */
  failed: ReadonlySet<string>;
  /** How many tasks share the lines of these layouts. */
  tasksFor(layouts: readonly Layout[]): number;
}

/** A column or input that some file of the group has. */
export interface Field {
  column: SourceColumn;
  /** The name of its text in the query. */
  text: string;
  /** Whether that text stands for NULL. */
  isNull: string;
  /** It is a string column that is not trimmed. */
  keepsSpace: boolean;
  steps: Steps;
}

export type MatchedLayout = Layout & { match: Match };

/** What one query reads from a group of parts, and how. */
export interface Plan {
  source: Source;
  group: Group;
  layouts: MatchedLayout[];
  fields: Field[];
  /** The columns that some layout lacks and derives. */
  derived: SourceColumn[];
}

export function planConversion(source: Source, group: Group, pass: Pass): Plan {
  const matcher = columnMatcher(source);
  const layouts = group.layouts.map((layout) => ({
    ...layout,
    match: matcher(layout.header, group.format === 'json'),
  }));
  const read = [...source.columns, ...source.inputs].filter(
    (column) => column.from_path !== undefined || layouts.some(({ match }) => match.fields.has(column)),
  );
  const fields = read.map((column, at): Field => {
    const isPlain = !pass.failed.has(column.name) && !layouts.some((layout) => isUnusual(column, layout));
    const text = `_t${at}`;
    const isString = column.type.family === 'string';
    const isJson = group.format === 'json';
    return {
      column,
      text,
      isNull: nullTest(text, column, { source, group }, isPlain),
      keepsSpace: isString && !(source.trim ?? !isJson),
      steps: isPlain ? plainSpelling(column, group) : anySpelling(column, group),
    };
  });
  const derived = source.columns.filter((column) =>
    layouts.some(({ match }) => match.derived.includes(column)),
  );
  return { source, group, layouts, fields, derived };
}

export function columnName({ name }: SourceColumn): string {
  return quoteIdentifier(name);
}

/** Whether a line's layout derives this column. `_derive` has a letter for each of `derived`. */
export function isDerived(column: SourceColumn, { derived }: Plan): string {
  return `substr(_derive, ${derived.indexOf(column) + 1}, 1) = 'y'`;
}

function nullTest(
  text: string,
  column: SourceColumn,
  { source, group }: Pick<Plan, 'source' | 'group'>,
  isPlain: boolean,
): string {
  const { family } = column.type;
  if (family === 'string' && group.format === 'json') return isDeclaredNull(text, column, source);
  const words = nullWords(column, source, isPlain);
  // In a path, an empty value is Hive's folder of NULL.
  if (!group.verbatim || column.from_path !== undefined) return meansNull(text, words, group);
  if (family === 'string' || family === 'binary')
    return `(${text} is null or ${isDeclaredNull(text, column, source)})`;
  const isValue = (word: string): boolean => family === 'float' && !column.nulls && /^nan$/i.test(word);
  return meansNull(
    text,
    words.filter((word) => !isValue(word)),
    group,
  );
}

function isUnusual(column: SourceColumn, { match, parts }: MatchedLayout): boolean {
  const at = match.fields.get(column);
  return at !== undefined && parts.some(({ evidence }) => evidence.unusual.includes(at));
}
