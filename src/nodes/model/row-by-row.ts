import type { PreparedSql } from '../../project/prepare-sql.js';
import { errorAt, type SourceFile } from '../../project/source-file.js';
import type { Reference } from '../../sql/references.js';
import { isSignificant, keywordOf, type Token } from '../../sql/tokenize.js';

const CLAUSES = new Set(
  'distinct over limit offset join union intersect except minus having pivot tablesample'.split(' '),
);
const ACROSS_ROWS = new RegExp(
  `^(${[
    'any|any_value|approx_\\w+|array_agg|avg|bit_(and|or|xor)|bitmap_\\w+_agg|bool_(and|or)|collect_(list|set)|corr',
    'count(_if|_min_sketch)?|covar_\\w+|every|first(_value)?|histogram_numeric|hll_\\w+_agg|kurtosis|last(_value)?',
    'max(_by)?|mean|median|min(_by)?|mode|percentile\\w*|regr_\\w+|skewness|some|std|stddev\\w*|sum|try_(avg|sum)',
    'var_\\w+|variance|monotonically_increasing_id|spark_partition_id|input_file_\\w+',
  ].join('|')})$`,
);

/**
 * Checks that each output row depends on one input row alone, which is what makes building segment by segment
 * equal to building all at once. Returns the one table that the query reads.
 */
export function rowByRowInput(sql: PreparedSql, file: SourceFile): Reference {
  const refuse = (token: Token | undefined, what: string): Error =>
    errorAt(
      file,
      token?.start ?? 0,
      `An incremental model works row by row on one table, so it cannot ${what}. Move that to a model of its own, or remove \`incremental\`.`,
    );
  const tokens = sql.tokens.filter(isSignificant);
  tokens.forEach((token, at) => {
    const word = (offset: number): string => keywordOf(tokens[at + offset]);
    if (word(-1) === '.' || word(-1) === 'as' || word(1) === '.') return;
    const isComparison = word(0) === 'distinct' && word(1) === 'from';
    const isColumn = word(0) === 'offset' && tokens[at + 1]?.kind !== 'number';
    if (CLAUSES.has(word(0)) && !isComparison && !isColumn) throw refuse(token, `use \`${word(0)}\``);
    if (word(0) === 'group' && word(1) === 'by') throw refuse(token, 'use `group by`');
    if (word(1) === '(' && ACROSS_ROWS.test(word(0)) && word(-1) !== 'like')
      throw refuse(token, `use \`${word(0)}()\``);
    if (word(0) === '(' && ['select', 'with', 'table', 'from'].includes(word(1)) && word(-1) !== 'from') {
      throw refuse(token, 'have a subquery here');
    }
  });

  const relations = sql.references.filter(({ role }) => role === 'table' || role === 'cte');
  const [input, second] = relations.filter(({ role }) => role === 'table');
  const joined = second ?? relations.find(({ after }) => after === ',');
  if (joined) throw refuse(joined.tokens[0], 'read a second one');
  if (!input) throw refuse(tokens[0], 'do without one');
  return input;
}
