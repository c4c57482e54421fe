import { isNested } from './column-type.js';
import type { SourceColumn } from './source-spec.js';

// The patterns here mean the same to JavaScript, which samples a file, and to Java, which converts it.

/** What stands for NULL in a column that is not text. */
export const TYPED_NULLS = [
  'NA',
  'N/A',
  'n/a',
  'na',
  '#N/A',
  '#NV',
  '<NA>',
  'NULL',
  'null',
  'Null',
  'None',
  'none',
  'NaN',
  'nan',
  'NaT',
  '\\N',
];

/** What East Asian keyboards type in numbers and dates, and the same in ASCII. */
export const FULL_WIDTH = '０１２３４５６７８９．，－＋／：（）＄￥\u3000';
export const HALF_WIDTH = FULL_WIDTH.normalize('NFKC');
const ANY_FULL_WIDTH = new RegExp(`[${FULL_WIDTH}]`, 'g');
export const CURRENCY_SIGNS = '$€£¥₹₩';
const NUMBER_START = new RegExp(String.raw`^[-+−(${CURRENCY_SIGNS} ]*(P\w*)?[.,]?\d`);

export function toHalfWidth(value: string): string {
  return value.replace(ANY_FULL_WIDTH, (char) => char.normalize('NFKC'));
}

export const PLAIN_TRUE = ['1', '1.0', '1.00', 'true', 'True', 'TRUE'];
export const PLAIN_FALSE = ['0', '0.0', '0.00', 'false', 'False', 'FALSE'];
/** In lower case, as spreadsheets write them in their languages. */
export const TRUE_WORDS =
  'true t yes y ja oui si sí sim wahr vrai verdadero verdadeiro vero waar sant sand sann tosi prawda pravda igaz doğru истина'.split(
    ' ',
  );
export const FALSE_WORDS =
  'false f no n nein non nee não falsch faux falso onwaar falskt falsk usann epätosi fałsz nepravda hamis yanlış yanliş ложь'.split(
    ' ',
  );

/** `1.234` or `1,234`: a fraction in some countries, and thousands in others. */
export const UNCLEAR_NUMBER = String.raw`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`;
/** Two numbers that may be day and month in either order, then the year. */
export const SHORT_DATE = String.raw`^(\d\d?)([/.-]) ?(\d\d?)[/.-] ?(\d{4}|\d\d)(?!\d)`;
/** Days since 1900, for the years 1954 to 2091. */
export const SERIAL_DATE = String.raw`^[2-6]\d{4}(?:[.,]\d+)?$`;

/** The spelling that the first pass of a conversion reads at little cost. Booleans and text have no pattern. */
export function plainPattern({ type, duration }: SourceColumn): string | undefined {
  if (duration) return String.raw`^P(?:\d{1,3}D)?T(?=\d)(?:\d{1,3}H)?(?:\d{1,4}M)?$`;
  if (type.family === 'integer') return String.raw`^-?\d+(?:\.00?)?$`;
  if (type.family === 'decimal')
    return type.scale > 0 ? String.raw`^-?\d+(?:\.\d{1,${type.scale}})?$` : String.raw`^-?\d+$`;
  if (type.family === 'float') return String.raw`^-?\d{1,30}(?:\.\d+)?$`;
  if (type.family === 'date') return String.raw`^[12]\d{3}-\d\d-\d\d$`;
  if (type.family === 'timestamp')
    return String.raw`^[12]\d{3}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.\d{1,6})?(?:Z|[-+]\d\d:\d\d)?$`;
  return undefined;
}

/** A rough test, for telling rows from titles and one layout from another. */
export function looksLike({ type, nulls, required }: SourceColumn, given: string): boolean {
  const value = toHalfWidth(given);
  if (value === '') return !required;
  if (type.family === 'string' || (nulls ?? TYPED_NULLS).includes(given)) return true;
  if (isNested(type)) return /^[[{]/.test(value);
  if (type.family === 'binary') return true;
  if (type.family === 'boolean')
    return /^[01]([.,]0*)?$/.test(value) || [...TRUE_WORDS, ...FALSE_WORDS].includes(value.toLowerCase());
  if (type.family === 'date' || type.family === 'timestamp') return /\d[-/. 年].*\d|^\d{5,8}$/.test(value);
  return NUMBER_START.test(value);
}
