import type { PreparedSql } from '../../project/prepare-sql.js';
import { errorAt, type SourceFile } from '../../project/source-file.js';
import { clockToken } from '../../sql/reads-clock.js';
import type { Reference } from '../../sql/references.js';
import { acrossRowsInQuery } from '../../sql/row-by-row.js';
import type { Token } from '../../sql/tokenize.js';

/**
 * The one table that an incremental model reads. Each output row must depend on one input row alone, which is what
 * makes building segment by segment equal to building all at once.
 */
export function incrementalInput(sql: PreparedSql, file: SourceFile): Reference {
  const refuse = (token: Token | undefined, what: string): Error =>
    errorAt(
      file,
      token?.start ?? 0,
      `An incremental model works row by row on one table, so it cannot ${what}. Move that to a model of its own, or remove \`incremental\`.`,
    );
  const across = acrossRowsInQuery(sql.tokens);
  if (across) throw refuse(across.token, `use ${across.what}`);

  const relations = sql.references.filter(({ role }) => role === 'table' || role === 'cte');
  const [input, second] = relations.filter(({ role }) => role === 'table');
  const joined = second ?? relations.find(({ after }) => after === ',');
  if (joined) throw refuse(joined.tokens[0], 'read a second one');
  if (!input) throw refuse(sql.tokens[0], 'do without one');

  const clock = clockToken(sql.tokens);
  if (!clock) return input;
  throw errorAt(
    file,
    clock.start,
    'An incremental model cannot read the clock: its earlier rows would not follow it.',
  );
}
