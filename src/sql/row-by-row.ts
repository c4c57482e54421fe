import { isSignificant, keywordOf, tokenize, type Token } from './tokenize.js';

/** A part of some SQL whose result depends on more than one input row. */
export interface AcrossRows {
  token: Token;
  /** For a message, such as `` `sum()` `` or `a subquery`. */
  what: string;
}

const CLAUSES = new Set(
  'distinct limit join union intersect except minus having pivot tablesample'.split(' '),
);
const STARTS_QUERY = new Set(['select', 'with', 'table', 'from']);
const FUNCTIONS = new RegExp(
  `^(${[
    'any|any_value|approx_\\w+|array_agg|avg|bit_(and|or|xor)|bitmap_\\w+_agg|bool_(and|or)|collect_(list|set)|corr',
    'count(_if|_min_sketch)?|covar_\\w+|every|first(_value)?|histogram_numeric|hll_\\w+_agg|kurtosis|last(_value)?',
    'max(_by)?|mean|median|min(_by)?|mode|percentile\\w*|regr_\\w+|skewness|some|std|stddev\\w*|sum|try_(avg|sum)',
    'var_\\w+|variance|monotonically_increasing_id|spark_partition_id|input_file_\\w+',
  ].join('|')})$`,
);

/** The keyword or symbol at a distance from the token that is being judged. */
type Near = (distance: number) => string;

/**
 * The first window, aggregate or subquery of an expression. Undefined when it works row by row, so that it gives
 * the same for a row whichever other rows are read with it. A user's own aggregate function is not recognised.
 *
 * @example acrossRowsInExpression('count(*) over (partition by id) = 1')?.what // '`count()`'
 */
export function acrossRowsInExpression(sql: string | readonly Token[]): AcrossRows | undefined {
  const tokens = typeof sql === 'string' ? tokenize(sql) : sql;
  return findFirst(tokens, (near) => windowOrAggregate(near) ?? subquery(near));
}

/** The same for a whole query, which may also select from a subquery. It does not count the tables that are read. */
export function acrossRowsInQuery(tokens: readonly Token[]): AcrossRows | undefined {
  return findFirst(tokens, (near, next) => {
    const isRelation = near(-1) === 'as' || (near(-1) === 'from' && near(-2) !== 'distinct');
    return clause(near, next) ?? windowOrAggregate(near) ?? (isRelation ? undefined : subquery(near));
  });
}

function findFirst(
  all: readonly Token[],
  judge: (near: Near, next: Token | undefined) => string | undefined,
): AcrossRows | undefined {
  const tokens = all.filter(isSignificant);
  for (const [at, token] of tokens.entries()) {
    const near: Near = (distance) => keywordOf(tokens[at + distance]);
    const isPartOfName = near(-1) === '.' || near(1) === '.';
    const what = isPartOfName ? undefined : judge(near, tokens[at + 1]);
    if (what !== undefined) return { token, what };
  }
  return undefined;
}

function clause(near: Near, next: Token | undefined): string | undefined {
  const word = near(0);
  const isAlias = near(-1) === 'as';
  const isComparison = word === 'distinct' && near(1) === 'from';
  if (isAlias || isComparison) return undefined;
  if (word === 'group' && near(1) === 'by') return '`group by`';
  return CLAUSES.has(word) || (word === 'offset' && next?.kind === 'number') ? `\`${word}\`` : undefined;
}

function windowOrAggregate(near: Near): string | undefined {
  if (near(0) === 'over' && [')', 'nulls'].includes(near(-1))) return '`over`';
  // `like any (...)` and `as first(a, b)` call nothing.
  const isCall = near(1) === '(' && !['like', 'ilike', 'as'].includes(near(-1));
  return isCall && FUNCTIONS.test(near(0)) ? `\`${near(0)}()\`` : undefined;
}

function subquery(near: Near): string | undefined {
  return near(0) === '(' && STARTS_QUERY.has(near(1)) ? 'a subquery' : undefined;
}
