import { quoteString } from '../../../../sql/quote.js';

/** One `select` list over the layer before it. Naming a value in one layer is what makes Spark compute it once. */
export type Layer = readonly string[];

export function stack(from: string, layers: readonly Layer[]): string {
  return layers.reduce(
    (inner, layer) =>
      `select ${layer.join(',\n  ')}\nfrom ${inner.startsWith('select') ? `(${inner})` : inner}`,
    from,
  );
}

export function isOneOf(value: string, options: readonly string[]): string {
  return `${value} in (${options.map(quoteString).join(', ')})`;
}

export function matches(value: string, pattern: string): string {
  return `${value} rlike ${quoteString(pattern)}`;
}

/** A group of a pattern, or the empty string. */
export function extract(value: string, pattern: string, group = 1): string {
  return `regexp_extract(${value}, ${quoteString(pattern)}, ${group})`;
}

export function substitute(value: string, pattern: string, replacement: string): string {
  return `regexp_replace(${value}, ${quoteString(pattern)}, ${quoteString(replacement)})`;
}

export function cases(
  branches: readonly (readonly [when: string, then: string])[],
  otherwise = 'null',
): string {
  if (branches.length === 0) return otherwise;
  return `case ${branches.map(([when, then]) => `when ${when} then ${then}`).join(' ')} else ${otherwise} end`;
}

export function lookUp(entries: Iterable<readonly [string, string]>, key: string): string {
  return `try_element_at(map(${[...entries].flat().map(quoteString).join(', ')}), ${key})`;
}

export function replaceAll(value: string, text: string, replacement: string): string {
  return `replace(${value}, ${quoteString(text)}, ${quoteString(replacement)})`;
}

/** Names a value within one expression, where no layer can. */
export function bind(value: string, name: string, body: (name: string) => string): string {
  return `transform(array(${value}), ${name} -> ${body(name)})[0]`;
}
