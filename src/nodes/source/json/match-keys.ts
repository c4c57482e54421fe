import { exactName, namesOf, type Match } from '../sniff/match-columns.js';
import type { SourceColumn } from '../spec/source-spec.js';

/** The places of all the keys that are names of a column, best first. The records of one file need not agree on one. */
export function placesOf(column: SourceColumn, keys: readonly string[], match: Match): number[] {
  const best = match.fields.get(column);
  if (best === undefined) return [];
  if (column.path) return [best];
  const taken = new Set(match.fields.values());
  const spellings = keys.map(spellingOfKey);
  const others = [...namesOf(column), ...keys.slice(best, best + 1)].flatMap((name) =>
    spellings.flatMap((key, at) => (key === spellingOfKey(name) && !taken.has(at) ? [at] : [])),
  );
  return [...new Set([best, ...others])];
}

export function spellingOfKey(name: string): string {
  return exactName(name).replaceAll('-', '');
}
