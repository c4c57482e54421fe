import { quoteString } from '../../../../sql/quote.js';
import { MARKS } from '../../sniff/marks.js';
import { isNumeric, type ColumnType } from '../../spec/column-type.js';
import { CURRENCY_SIGNS, UNCLEAR_NUMBER } from '../../spec/spellings.js';
import type { Reading } from './reading.js';
import { cases, extract, matches, replaceAll, substitute } from './sql-text.js';

const r = String.raw;
const SPACES = " '’\u00a0\u202f";
const EXPONENT = r`(?:[eE][-+]?\d{1,3})?`;
const numeral = (mark: string): string => r`^[-+]?(?:\d+${mark}?\d*|${mark}\d+)${EXPONENT}$`;
/** In threes, or in twos and then a three as in India. */
const grouped = (group: string, mark: string): string =>
  r`^[-+]?[1-9]\d{0,2}(?:[${group}${SPACES}]\d\d(?=[${group}]))*(?:[${group}${SPACES}]\d{3})+(?:${mark}\d*)?$`;

/** Without the mark of a number. Where points may group thousands, a fourth decimal shows that this one does not. */
export function exactNumber(text: string, type: ColumnType, { decimal }: Reading): string {
  const mayBeThousands = isNumeric(type) && decimal !== '.';
  const clear = mayBeThousands ? substitute(text, r`(?<=\.\d{3})${MARKS.number}`, '0') : text;
  return replaceAll(clear, MARKS.number, '');
}

/** Without a currency sign, and with a plain minus for a typographic one, brackets or a trailing one. */
export function stripNumber(text: string): string {
  const signed = substitute(text, r`^(?:[−–](.*)|\((.*)\)|(.*\d)-)$`, '-$1$2$3');
  return substitute(
    signed,
    r`^([-+]?)[${CURRENCY_SIGNS}][${SPACES}]?|[${SPACES}]?[${CURRENCY_SIGNS}]$`,
    '$1',
  );
}

/** As Spark spells it, or NULL if it is no number in a file with this decimal mark. */
export function canonicalNumber(text: string, decimal: Reading['decimal']): string {
  const without = (characters: string): string =>
    `translate(${text}, ${quoteString(characters + SPACES)}, '')`;
  const point = [
    [matches(text, numeral(r`\.`)), text],
    [matches(text, grouped(',', r`\.`)), without(',')],
  ] as const;
  const comma = [
    [matches(text, numeral(',')), `replace(${text}, ',', '.')`],
    [matches(text, grouped('.', ',')), `replace(${without('.')}, ',', '.')`],
  ] as const;
  if (decimal === '.') return cases(point);
  // Where numbers have commas, those that were held as text keep their points.
  return cases([...(decimal ? [] : [[matches(text, UNCLEAR_NUMBER), 'null'] as const]), ...comma, ...point]);
}

/** A spreadsheet shows a long whole number as 2.02214E+11, and saves what it shows. */
export function hasLostDigits(number: string): string {
  const [digits, exponent] = scientific(number);
  return `(${matches(number, r`\.\d{1,6}[eE]\+?\d`)} and ${exponent} > ${digits} and (${digits} >= 4 or ${exponent} >= 11))`;
}

/** How many digits follow the point, and the exponent if that is not negative. */
function scientific(number: string): [string, string] {
  return [`length(${extract(number, r`\.(\d*)[eE]`)})`, `int(${extract(number, r`[eE]\+?(\d+)$`)})`];
}

/** NULL where a cast would round or overflow. The noise of a binary fraction, as in 248.60000000000002, is no digit. */
export function fitNumber(number: string, type: ColumnType): string {
  const value = `try_cast(${number} as ${type.sql})`;
  if (type.family === 'float') return `if(abs(${value}) < double('inf'), ${value}, null)`;
  const scale = type.family === 'decimal' ? type.scale : 0;
  const rounded = `try_cast(${number} as decimal(38, ${scale}))`;
  const size = `abs(double(${number}))`;
  const isExact = matches(number, r`^[^.eE]*(?:\.\d{0,${scale}}0*)?$`);
  const isNear = `${size} < 1e${12 - scale} and abs(double(${number}) - double(${rounded})) <= ${size} * 1e-14`;
  const [digits, exponent] = scientific(number);
  const isWhole = `${digits} <= ${exponent} + ${scale}`;
  return `if(${isExact} or ((${isNear} or ${isWhole}) and not ${hasLostDigits(number)}), try_cast(${rounded} as ${type.sql}), null)`;
}
