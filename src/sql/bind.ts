import { UsageError } from '../errors.js';
import { tokenize } from './tokenize.js';

/** Puts a literal in the place of each `?`. One in a string, a quoted name or a comment is no placeholder. */
export function bind(sql: string, literals: readonly string[]): string {
  let count = 0;
  const pieces = tokenize(sql).map(({ kind, text }, index, tokens) => {
    if (kind !== 'symbol' || text !== '?') return text;
    // A word that touched the literal would change it: `r'\''` is a raw string, and ends early.
    const [before, after] = [index - 1, index + 1].map((at) =>
      /^(?:word|number)$/.test(tokens[at]?.kind ?? '') ? ' ' : '',
    );
    return `${before}${literals[count++]}${after}`;
  });
  if (count === literals.length) return pieces.join('');
  throw new UsageError(
    `The statement has ${count} \`?\` outside strings, names and comments, but ${literals.length} values were given.`,
  );
}
