import { quoteIdentifier } from './quote.js';
import { findReferences } from './references.js';
import type { Token } from './tokenize.js';

/** The tokens with `database.` before each table that has none. A CTE stays as it is, whatever its name. */
export function qualifyTables(tokens: readonly Token[], database: string): readonly Token[] {
  const bare = findReferences(tokens).filter(({ role, parts }) => role === 'table' && parts.length === 1);
  const names = new Set(bare.flatMap((reference) => reference.tokens));
  const qualifier: Pick<Token, 'kind' | 'text'> = /^[a-z_]/.test(database)
    ? { kind: 'word', text: database }
    : { kind: 'quoted', text: quoteIdentifier(database) };
  return tokens.flatMap((token, at): Token[] => {
    if (!names.has(token)) return [token];
    const { start } = token;
    // In from`orders` nothing parts the keyword from the name.
    const space: Token[] = tokens[at - 1]?.kind === 'word' ? [{ kind: 'space', text: ' ', start }] : [];
    return [...space, { ...qualifier, start }, { kind: 'symbol', text: '.', start }, token];
  });
}
