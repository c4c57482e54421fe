import { MARKS } from '../sniff/marks.js';
import { typeNamed, type ColumnType } from '../spec/column-type.js';
import type { Circumstances } from './choose-type.js';
import { readNumber, type Numeral } from './read-number.js';

const words = (list: string): RegExp => new RegExp(`(^|_)(${list.replaceAll(' ', '|')})s?(_|$)`);
const MONEY = words(
  'price amount amt cost fare fee revenue salary wage balance tax charge payment income profit tip spend budget subtotal usd eur gbp chf preis betrag prix montant precio importe',
);
/** These are money where they have cents. */
const MAYBE_MONEY = words('total sale sum net gross value discount paid');
const NOT_MONEY = words('id no number num count code year rate pct percent ratio type group');
const CODE = words(
  'zip zipcode postcode postal plz phone telephone tel mobile fax ssn isbn ean upc iban sku fips',
);
/** Beyond the sample, one may have a leading zero, which a number would lose without a word. */
const MAYBE_CODE = words('code account');
const KEY = words('id key number no num nr');
const MAX_BIGINT = '9223372036854775807';
/** A double holds every number of 15 digits, and is written with 17 at most. */
const DOUBLE_DIGITS = { exact: 15, written: 17 };

/** Undefined unless the texts are all quantities. Digits with a leading zero are a code. */
export function numberType(
  name: string,
  texts: readonly string[],
  given: Circumstances,
): ColumnType | undefined {
  const numerals: Numeral[] = [];
  for (const text of texts) {
    const numeral = readNumber(text, given.spelling.decimal);
    if (!numeral || /^0\d/.test(numeral.whole) || /^\+\d{7,}$/.test(text)) return undefined;
    numerals.push(numeral);
  }
  const hasText = texts.some((text) => !text.endsWith(MARKS.number));
  const hasFractions = numerals.some(({ fraction }) => fraction !== '');
  const isMoney = numerals.some(({ hasCurrency }) => hasCurrency) || isNamedMoney(name, hasFractions);
  // JSON puts a number in quotes to keep it from being one, or to keep its cents exact.
  if (hasText && given.isJson && !(isMoney && hasFractions)) return undefined;
  const isCode = CODE.test(name) || (!given.isWhole && MAYBE_CODE.test(name));
  if (hasText && isCode && !hasFractions) return undefined;
  if (numerals.some(({ isScientific }) => isScientific)) return typeNamed('double');
  if (hasFractions || isMoney) return fractionType(numerals, isMoney, hasText);
  return wholeType(numerals, KEY.test(name) || !given.isWhole, hasText);
}

function isNamedMoney(name: string, hasFractions: boolean): boolean {
  return !NOT_MONEY.test(name) && (MONEY.test(name) || (hasFractions && MAYBE_MONEY.test(name)));
}

/** An `int` has room for a thousand times the largest value. */
function wholeType(numerals: readonly Numeral[], mayGrow: boolean, hasText: boolean): ColumnType | undefined {
  const digits = most(numerals, ({ whole }) => whole.length);
  if (digits <= 6 && !mayGrow) return typeNamed('int');
  const fits = numerals.every(({ whole }) => whole.padStart(MAX_BIGINT.length, '0') <= MAX_BIGINT);
  if (digits <= MAX_BIGINT.length && fits) return typeNamed('bigint');
  return hasText || digits > 38 ? undefined : typeNamed('decimal(38,0)');
}

function fractionType(
  numerals: readonly Numeral[],
  isMoney: boolean,
  hasText: boolean,
): ColumnType | undefined {
  const whole = most(numerals, (numeral) => numeral.whole.length);
  const scale = most(numerals, placesOf);
  const hasCents = hasText && numerals.every(({ fraction }) => fraction.length === 2);
  if ((isMoney && scale <= 4) || hasCents) return decimalType(whole, Math.max(2, scale));
  const digits = most(
    numerals,
    (numeral) => (numeral.whole + numeral.fraction).replace(/^0+|0+$/g, '').length,
  );
  const isTooLong = digits > DOUBLE_DIGITS.written || whole > DOUBLE_DIGITS.exact;
  return isTooLong
    ? decimalType(
        whole,
        most(numerals, ({ fraction }) => fraction.length),
        38,
      )
    : typeNamed('double');
}

/** Without zeros at the end, and without the noise of a binary fraction, as in 248.60000000000002. */
function placesOf({ whole, fraction }: Numeral): number {
  const isNoisy = fraction.length > 8 && whole.length + fraction.length <= DOUBLE_DIGITS.written + 2;
  const rounded = Number(Number(`${whole}.${fraction}`).toPrecision(DOUBLE_DIGITS.exact));
  const [, cleaned = ''] = String(rounded).split('.');
  return isNoisy && rounded >= 0.01 ? cleaned.length : fraction.replace(/0+$/, '').length;
}

function decimalType(whole: number, scale: number, least = 18): ColumnType | undefined {
  if (whole + scale > 38) return undefined;
  return typeNamed(`decimal(${whole + scale + 3 > least ? 38 : least},${scale})`);
}

function most(numerals: readonly Numeral[], measure: (numeral: Numeral) => number): number {
  return numerals.reduce((found, numeral) => Math.max(found, measure(numeral)), 0);
}
