import { closest, distance } from 'fastest-levenshtein';

/** ` Did you mean \`x\`?` when one of the candidates is close to the name; otherwise nothing. */
export function suggest(name: string, candidates: Iterable<string>): string {
  const options = [...candidates];
  if (options.length === 0) return '';
  const best = closest(name, options);
  return distance(name, best) <= Math.max(2, name.length / 4) ? ` Did you mean \`${best}\`?` : '';
}
