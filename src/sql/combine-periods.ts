import { acrossRowsInExpression } from './row-by-row.js';
import { isSignificant, keywordOf, nameOf, tokenize, type Token } from './tokenize.js';

/** The texts that stand for a period's start and end in a query, whether in a typed literal or a plain string. */
export interface PeriodMarks {
  start: string;
  end: string;
}

/** A query cut where the periods go in. */
export interface CombinableQuery {
  /** The same query for many periods, with a last column that gives each row's `value`. */
  combine(periods: readonly { value: number; query: string }[], column: string): string;
}

/** With any of these, a row of the result may depend on rows of other periods, or the clauses are not plain. */
const NOT_PLAIN = new Set(
  [
    'over window limit offset join lateral pivot unpivot tablesample union intersect except minus with',
    'rollup cube grouping all order sort cluster distribute transform',
  ]
    .join(' ')
    .split(' '),
);

interface Clauses {
  /** Up to `from`. */
  select: Token[];
  /** Up to `where`. */
  from: Token[];
  conditions: Token[][];
  groupBy: Token[];
  having: Token[];
}

/**
 * Recognises a plain query of one table whose period appears only as `column = start`, or as `column >= start and
 * column < end`. Each input row then belongs to one period at most, so one scan can serve many periods and give each
 * the rows that its own query would. `sample` is the query for the period that `marks` stand for.
 */
export function combinable(sample: string, marks: PeriodMarks): CombinableQuery | undefined {
  const clauses = cutIntoClauses(sample);
  if (!clauses) return undefined;
  const { select, from, conditions, groupBy, having } = clauses;
  const hasMark = (tokens: readonly Token[]): boolean =>
    tokens.some(({ text }) => text.includes(marks.start) || text.includes(marks.end));
  const isOfPeriod = conditions.map(hasMark);
  const isGlobalAggregate =
    groupBy.length === 0 && (having.length > 0 || acrossRowsInExpression(select) !== undefined);
  if (isGlobalAggregate || [select, from, groupBy, having].some(hasMark)) return undefined;
  if (!picksOnePeriod(conditions.filter(hasMark), marks)) return undefined;

  return {
    combine(periods, column) {
      const tests = periods.map(({ query }) => {
        const own = cutIntoClauses(query)?.conditions.filter((_, at) => isOfPeriod[at]) ?? [];
        return `(${own.map(textOf).join(' and ')})`;
      });
      const period = `case ${periods.map(({ value }, at) => `when ${tests[at]} then ${value}`).join(' ')} end`;
      const others = conditions
        .filter((_, at) => !isOfPeriod[at])
        .map((condition) => `(${textOf(condition)})`);
      return [
        `${textOf(select)}, ${period} as ${column}`,
        textOf(from),
        `where ${[`(${tests.join(' or ')})`, ...others].join(' and ')}`,
        groupBy.length > 0 ? `${textOf(groupBy)}, ${period}` : '',
        textOf(having),
      ].join('\n');
    },
  };
}

function cutIntoClauses(query: string): Clauses | undefined {
  const tokens = tokenize(query);
  const words = tokens.filter(isSignificant).map(keywordOf);
  const isOneSelect = words[0] === 'select' && words.lastIndexOf('select') === 0;
  if (!isOneSelect || words.some((word) => NOT_PLAIN.has(word))) return undefined;

  const pieces = splitAt(tokens, ['from', 'where', 'group', 'having']);
  const [select = [], from = [], where = [], ...rest] = pieces;
  const order = pieces
    .slice(1)
    .map((piece) => keywordOf(piece[0]))
    .join(' ');
  const isOneTable = !from.some(({ text }) => text === ',' || text === '(');
  // The `and` of these is no end of a condition.
  const hasLooseLogic = splitAt(where, ['or', 'between', 'case']).length > 1;
  if (!/^from where( group)?( having)?$/.test(order) || !isOneTable || hasLooseLogic) return undefined;

  const clause = (word: string): Token[] => rest.find((piece) => keywordOf(piece[0]) === word) ?? [];
  const conditions = splitAt(where, ['and']).map((condition) => condition.slice(1));
  return { select, from, conditions, groupBy: clause('group'), having: clause('having') };
}

/** Begins a new piece at each of these words that stands outside brackets. */
function splitAt(tokens: readonly Token[], words: readonly string[]): Token[][] {
  const pieces: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    const word = keywordOf(token);
    if (word === '(' || word === '[') depth++;
    if (word === ')' || word === ']') depth--;
    if (depth === 0 && words.includes(word)) pieces.push([]);
    pieces.at(-1)?.push(token);
  }
  return pieces;
}

function picksOnePeriod(conditions: readonly Token[][], marks: PeriodMarks): boolean {
  const comparisons = conditions.map((condition) => asComparison(condition.filter(isSignificant), marks));
  const columns = new Set(comparisons.map((comparison) => comparison?.column));
  const tests = comparisons
    .map((comparison) => comparison?.test)
    .sort()
    .join();
  return columns.size === 1 && (tests === '=start' || tests === '<end,>=start');
}

/** `o.day >= date'...'` has the column `o.day` and the test `>=start`. */
function asComparison(
  tokens: readonly Token[],
  marks: PeriodMarks,
): { column: string; test: string } | undefined {
  const operator = tokens.findIndex(({ text }) => /^[<>=]$/.test(text));
  const column = tokens.slice(0, operator);
  const isColumn = column.every((token, at) =>
    at % 2 === 0 ? nameOf(token) !== undefined : token.text === '.',
  );
  const rest = tokens
    .slice(operator)
    .map(({ text }) => text)
    .join('');
  const [, test, value] = /^(=|>=|<)(?:date|timestamp)?['"](.*)['"]$/.exec(rest) ?? [];
  const [bound] = Object.entries(marks).find(([, mark]) => mark === value) ?? [];
  if (operator < 1 || !isColumn || bound === undefined) return undefined;
  return { column: textOf(column).toLowerCase(), test: `${test}${bound}` };
}

/** A line comment would swallow what is put after it. */
function textOf(tokens: readonly Token[]): string {
  return tokens.map(({ text }) => (text.startsWith('--') ? ' ' : text)).join('');
}
