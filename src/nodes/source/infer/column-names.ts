import { normalName } from '../sniff/match-columns.js';

const SYMBOLS: Readonly<Record<string, string>> = { '%': 'pct', $: 'usd', '€': 'eur', '£': 'gbp', '#': 'no' };
const MAX_LENGTH = 100;

/** `Order Date` and `orderDate` are `order_date`. It is empty for a header with no letter or digit. */
export function snakeCase(header: string): string {
  return header
    .normalize('NFKD')
    .replace(/(?<=[A-Za-z])\p{M}+/gu, '')
    .normalize('NFC')
    .replace(/[%$€£#]/g, (symbol) => ` ${SYMBOLS[symbol]} `)
    .replaceAll('ß', 'ss')
    .replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, ' ')
    .toLowerCase()
    .replace(/['’\p{M}]/gu, '')
    .slice(0, MAX_LENGTH)
    .replace(/[^\p{L}\p{N}]+/gu, '_')
    .replace(/^_|_$/g, '');
}

/** A name for each header that is valid, is no other's, and would match no other header. */
export function columnNames(headers: readonly string[]): string[] {
  const normals = headers.map(normalName);
  const taken = new Set<string>();
  return headers.map((header, at) => {
    const snake = snakeCase(header) || `column_${at + 1}`;
    const base = /^\p{L}/u.test(snake) ? snake : `n_${snake}`;
    const isFree = (normal: string): boolean =>
      !taken.has(normal) && (normal === normals[at] || !normals.includes(normal));
    let name = base;
    for (let count = 2; !isFree(normalName(name)); count++) name = `${base}_${count}`;
    taken.add(normalName(name));
    return name;
  });
}
