import type { Source, SourceColumn } from '../spec/source-spec.js';

/** Where a file holds each of a source's columns. */
export interface Match {
  /** The position in the file of each column or input that is read. */
  fields: Map<SourceColumn, number>;
  derived: SourceColumn[];
  /** The file neither has these nor lets them be derived. */
  absent: SourceColumn[];
  /** The file's names for the fields that are not read. */
  ignored: string[];
}

/** A name without its case, accents and punctuation. */
export function normalName(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Best first. A column's own name leads unless it is among its aliases. */
export function spellingsOf({ name, aliases }: SourceColumn): string[] {
  const [own, others] = [normalName(name), aliases.map(normalName).filter(Boolean)];
  return [...new Set(others.includes(own) ? others : [own, ...others])];
}

/** An index column or a trailing separator, under the names that pandas, R and Spark give it. */
export function isNameless(name: string): boolean {
  return /^(|Unnamed: \d+(\.\d+)?|[VX]\d*|\.\.\.\d+|_c\d+|Column\d+)$/.test(name.trim());
}

/** Returns a function, since a sniffer tries many lines against one source. */
export function columnMatcher(source: Source): (header: readonly string[]) => Match {
  const spellings = new Map(
    [...source.columns, ...source.inputs].map((column) => [column, spellingsOf(column)]),
  );
  return (header) => {
    const names = header.map(normalName);
    const found = new Map<string, [SourceColumn, number]>();
    for (const [column, options] of spellings) {
      const at = options.map((name) => names.indexOf(name)).find((index) => index >= 0);
      if (at !== undefined) found.set(column.name, [column, at]);
    }
    const lacking = source.columns.filter(({ name }) => !found.has(name));
    const derived = lacking.filter(({ derive, from }) => derive && from.every((name) => found.has(name)));
    const isRead = ([column]: [SourceColumn, number]): boolean =>
      source.columns.includes(column) || derived.some(({ from }) => from.includes(column.name));
    const fields = new Map([...found.values()].filter(isRead));
    const used = new Set(fields.values());
    return {
      fields,
      derived,
      absent: lacking.filter((column) => !derived.includes(column)),
      ignored: header.filter((name, at) => !used.has(at) && !isNameless(name)),
    };
  };
}

/** Why a file with this match cannot be loaded, if it cannot. */
export function describeMisfit({ fields, absent }: Match): string | undefined {
  const missing = (
    fields.size === 0 && !absent.some((c) => c.required) ? absent : absent.filter((c) => c.required)
  ).map(({ name, aliases, from }) => {
    const others = [...aliases.filter((alias) => normalName(alias) !== normalName(name)).slice(0, 3)];
    if (from.length > 0) others.push(from.join(' + '));
    return others.length > 0 ? `${name} (or ${others.join(', ')})` : name;
  });
  if (missing.length === 0) return undefined;
  return `It lacks the ${missing.length === 1 ? 'column' : 'columns'} ${missing.join(', ')}.`;
}
