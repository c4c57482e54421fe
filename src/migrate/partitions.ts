import { quoteIdentifier, quoteString } from '../sql/quote.js';
import { isSignificant, keywordOf, nameOf, type Token } from '../sql/tokenize.js';

/** Some or all of a partition's columns, each with its value. */
export type PartitionValues = Record<string, string>;

/** The values in a path such as `year=2024/month=1`. */
export function valuesOfPath(path: string): PartitionValues {
  const unescape = (text: string): string =>
    text.replace(/%([\dA-F]{2})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  const pairs = [...path.matchAll(/([^/=]+)=([^/]*)/g)];
  return Object.fromEntries(
    pairs.map(([, key = '', value = '']) => [unescape(key).toLowerCase(), unescape(value)]),
  );
}

/** As SQL names it: `partition (year = '2024')`. */
export function partitionSpec(values: PartitionValues): string {
  const pairs = Object.entries(values).map(
    ([key, value]) => `${quoteIdentifier(key)} = ${quoteString(value)}`,
  );
  return `partition (${pairs.join(', ')})`;
}

/** What an `alter table ... drop partition` names. An external table keeps their folders. */
export function partitionsDroppedBy(all: readonly Token[]): PartitionValues[] {
  const tokens = all.filter(isSignificant);
  const words = tokens.map(keywordOf);
  if (words[0] !== 'alter' || !words.includes('drop')) return [];
  const dropped: PartitionValues[] = [];
  for (const [at, word] of words.entries()) {
    if (word === 'partition' && words[at + 1] === '(') dropped.push({});
    const partition = dropped.at(-1);
    const key = nameOf(tokens[at - 1]);
    // The type of `date '2024-01-31'` is no part of its value.
    const value = tokens[at + 2]?.kind === 'string' ? tokens[at + 2] : tokens[at + 1];
    if (word === '=' && partition && key !== undefined && value)
      partition[key] = value.text.replace(/^['"]|['"]$/g, '');
  }
  return dropped.filter((partition) => Object.keys(partition).length > 0);
}

export function isAmong(path: string, partitions: readonly PartitionValues[]): boolean {
  const values = valuesOfPath(path);
  return partitions.some((partition) =>
    Object.entries(partition).every(([key, value]) => values[key] === value),
  );
}
