import { isSignificant, keywordOf, nameOf, tokenize } from '../../sql/tokenize.js';

/** Every word of a SQL expression that could be a column. */
export function namesIn(sql: string): string[] {
  const tokens = tokenize(sql).filter(isSignificant);
  return tokens.flatMap((token, at) => (keywordOf(tokens[at + 1]) === '(' ? [] : (nameOf(token) ?? [])));
}

/** A stored model must score one row at a time, and what it reads must be plain to see. */
export function whyNotRowByRow(sql: string): string | undefined {
  const tokens = tokenize(sql).filter(isSignificant);
  const words = tokens.map(keywordOf);
  if (tokens.some(({ kind }) => kind === 'variable'))
    return 'A variable cannot be part of this expression. Use it in the model that makes the table.';
  if (words.some((word, at) => word === '*' && ['(', ',', '.', undefined].includes(words[at - 1])))
    return 'Name the columns: `*` could read the label.';
  if (words.some((word, at) => word === 'select' || (word === 'over' && words[at - 1] === ')')))
    return 'This expression sees one row at a time. Move subqueries and windows to the model that makes the table.';
  return undefined;
}
