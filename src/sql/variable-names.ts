import { findReferences } from './references.js';
import type { Token } from './tokenize.js';

/** The `${name}` tokens that stand for a table or a database, or for part of its name. */
export function variablesInNames(tokens: readonly Token[]): Token[] {
  const variables = tokens.filter(({ kind }) => kind === 'variable');
  if (variables.length === 0) return [];
  const asWords = tokens.map((token): Token =>
    token.kind === 'variable' ? { ...token, kind: 'word' } : token,
  );
  const names = findReferences(asWords).filter(({ role }) => role === 'table' || role === 'database');
  const edges = new Set(
    names.flatMap((name) => name.tokens.flatMap(({ start, text }) => [start, start + text.length])),
  );
  return variables.filter(({ start }) => edges.has(start));
}
