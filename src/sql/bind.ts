import { UsageError } from '../errors.js';
import { tokenize, type Token } from './tokenize.js';

/** Puts a literal in the place of each `?`. One in a string, a quoted name or a comment is no placeholder. */
export function bind(sql: string, literals: readonly string[]): string {
  let count = 0;
  const pieces = tokenize(sql).map(({ kind, text }, index, tokens) => {
    if (kind !== 'symbol' || text !== '?') return text;
    // A word that touched the literal would change it: `r'\''` is a raw string, and ends early.
    const gapTo = (token: Token | undefined): string =>
      token?.kind === 'word' || token?.kind === 'number' ? ' ' : '';
    return `${gapTo(tokens[index - 1])}${literals[count++]}${gapTo(tokens[index + 1])}`;
  });
  if (count === literals.length) return pieces.join('');
  throw new UsageError(
    `The statement has ${count} \`?\` outside strings, names and comments, but ${literals.length} values were given.`,
  );
}
