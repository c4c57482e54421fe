import { fillExpression } from '../../../project/fill-variables.js';
import { errorAt, type SourceFile } from '../../../project/source-file.js';
import type { Variables } from '../../../project/variables.js';
import { clockToken } from '../../../sql/reads-clock.js';
import { isSignificant, keywordOf, nameOf, tokenize } from '../../../sql/tokenize.js';

/** The SQL of a rule or a derived column. */
export interface Expression {
  /** With its variables filled in. */
  sql: string;
  /** The columns that it reads. */
  reads: string[];
}

interface Place {
  file: SourceFile;
  offset: number;
  variables: Variables;
}

/** It may read nothing but the columns of its row, or the files would not decide the rows. */
export function parseExpression(written: string, columns: readonly string[], place: Place): Expression {
  const { file, offset } = place;
  const sql = fillExpression(written, offset, place);
  const tokens = tokenize(sql).filter(isSignificant);
  if (tokens.some((token) => token.text === ';' || keywordOf(token) === 'select'))
    throw errorAt(file, offset, 'Write one expression over the columns of a row, with no subquery.');
  if (clockToken(tokens))
    throw errorAt(
      file,
      offset,
      'This cannot read the clock: rows that were converted earlier would not follow it.',
    );
  const used = tokens
    .filter((_, at) => tokens[at + 1]?.text !== '(')
    .map((token) => nameOf(token)?.toLowerCase());
  return { sql, reads: columns.filter((name) => used.includes(name.toLowerCase())) };
}
