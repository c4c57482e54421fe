import { isHint, isSignificant, tokenize, type Token } from './tokenize.js';

/** A statement without its comments and layout, for telling whether an edit can change its rows. Hints stay. */
export function compactSql(tokens: readonly Token[]): string {
  // Spark carries a `--` comment that ends in a backslash over to the next line, so there the layout counts.
  const hidesNextLine = tokens.some(({ kind, text }) => kind === 'comment' && text.endsWith('\\'));
  if (hidesNextLine) return tokens.map(({ text }) => text).join('');
  return tokens
    .filter((token) => isSignificant(token) || isHint(token))
    .map((token) => (isHint(token) ? `/*+ ${compactSql(tokenize(token.text.slice(3, -2)))} */` : token.text))
    .join(' ');
}
