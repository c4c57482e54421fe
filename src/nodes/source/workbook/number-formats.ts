import type { Bytes } from '../read/peek.js';
import { Refusal } from '../read/refusal.js';
import { readXml } from './read-xml.js';

/** What a cell's format makes of its number. A number here is the width to which it is padded with zeros. */
export type NumberFormat = 'plain' | 'date' | 'timestamp' | 'time' | number;

const MAX_STYLES = 100_000;
/** The formats that a workbook need not spell out, as ranges of their ids. Those for 27 to 36 and from 50 on are Asian. */
const BUILT_IN: readonly (readonly [first: number, last: number, format: NumberFormat])[] = [
  [14, 17, 'date'],
  [18, 21, 'time'],
  [22, 22, 'timestamp'],
  [27, 31, 'date'],
  [32, 33, 'time'],
  [34, 36, 'date'],
  [45, 47, 'time'],
  [50, 58, 'date'],
  [71, 74, 'date'],
  [75, 76, 'time'],
  [77, 77, 'timestamp'],
  [78, 80, 'time'],
  [81, 81, 'date'],
];

/** By the number of a cell's style. */
export async function readNumberFormats(styles: Bytes): Promise<NumberFormat[]> {
  const spelled = new Map<number, NumberFormat>();
  const ids: number[] = [];
  let section: string | undefined;
  await readXml(styles, {
    open(tag, { numFmtId = '0', formatCode = '' }) {
      if (tag === 'numFmts' || tag === 'cellXfs') section = tag;
      if (tag === 'numFmt' && section === 'numFmts') spelled.set(Number(numFmtId), formatOf(formatCode));
      if (tag === 'xf' && section === 'cellXfs') ids.push(Number(numFmtId));
      if (ids.length + spelled.size > MAX_STYLES)
        throw new Refusal(`It has more styles than the limit of ${MAX_STYLES}.`);
    },
    close(tag) {
      if (tag === section) section = undefined;
    },
  });
  return ids.map(
    (id) => spelled.get(id) ?? BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? 'plain',
  );
}

export function formatOf(code: string): NumberFormat {
  if (/^0{2,20}$/.test(code)) return code.length;
  const bare = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am\/pm/gi, '');
  // Only the fraction of a second has digits in a date, so `0.00 USD` is a number.
  if (/[0#]/.test(bare.replace(/s\]?[.,]0+/i, 's'))) return 'plain';
  const hasTime = /[hs]/i.test(bare);
  if (/[yd]/i.test(bare)) return hasTime ? 'timestamp' : 'date';
  if (hasTime || /\[m+\]/i.test(bare)) return 'time';
  return /m/i.test(bare) ? 'date' : 'plain';
}
