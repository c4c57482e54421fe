import { MARKS } from '../sniff/marks.js';
import { CURRENCY_SIGNS } from '../spec/spellings.js';

export type DecimalMark = '.' | ',';

export interface Numeral {
  /** The digits before the mark and after it. */
  whole: string;
  fraction: string;
  hasCurrency: boolean;
  /** It has an exponent or is infinite, so only a double holds it. */
  isScientific: boolean;
}

const r = String.raw;
const CURRENCY = new RegExp(`^(-?)[${CURRENCY_SIGNS}][ \u00a0]?|[ \u00a0]?[${CURRENCY_SIGNS}]$`);
const patternOf = (group: string, mark: string): RegExp =>
  new RegExp(
    r`^[-+−]?(\d*|[1-9]\d{0,2}(?:[${group}'\u00a0\u202f]\d{3})+)(?:[${mark}](\d+))?([eE][-+]?\d{1,3})?$`,
  );
const PATTERNS = { '.': patternOf(',', '.'), ',': patternOf('. ', ',') };

/** Undefined unless the text is plainly a number where fractions have this mark. */
export function readNumber(text: string, mark: DecimalMark): Numeral | undefined {
  const isExact = text.endsWith(MARKS.number);
  const signed = isExact ? text.slice(0, -1) : text.replace(/^\((.*[.,].*)\)$/, '-$1');
  if (/^-?(inf|Inf|Infinity)$/.test(signed) || (isExact && signed === 'NaN'))
    return { whole: '', fraction: '', hasCurrency: false, isScientific: true };
  const bare = signed.replace(CURRENCY, '$1');
  const [, grouped, fraction = '', exponent] = PATTERNS[isExact ? '.' : mark].exec(bare) ?? [];
  if (grouped === undefined || grouped + fraction === '') return undefined;
  // `12E3` is more often a code than a number.
  if (!isExact && exponent !== undefined && fraction === '' && !/[-+]/.test(exponent)) return undefined;
  return {
    whole: grouped.replace(/\D/g, ''),
    fraction,
    hasCurrency: bare !== signed,
    isScientific: exponent !== undefined,
  };
}
