import { UsageError } from '../../../errors.js';
import { doubleDigits, type Digits } from './double-text.js';

/** A double, a whole number, or the text of a DECIMAL. */
export type Numeric = number | bigint | string;

const AFFIX = String.raw`(?:'[^']*'|[^#0,.;'])*`;
const NUMBER = String.raw`([#,]*[0,]*)(\.0*#*)?(?:E(0+))?`;
const PATTERN = new RegExp(`^(${AFFIX})${NUMBER}(${AFFIX})(?:;(${AFFIX})[#0,.E]*(${AFFIX}))?$`);

/** Java's `DecimalFormat`, with the symbols of English. */
export function decimalFormat(pattern: string): (value: Numeric) => string {
  const match = PATTERN.exec(pattern);
  const [, prefix = '', whole = '', fraction = '', exponent, suffix = '', minusPrefix, minusSuffix = ''] =
    match ?? [];
  if (!/[#0]/.test(whole + fraction)) throw new UsageError('expected a pattern such as #,##0.00');

  const zeros = (text: string): number => text.replace(/[^0]/g, '').length;
  const maxWhole = whole.replaceAll(',', '').length;
  const maxFraction = Math.max(fraction.length - 1, 0);
  // With a point and no zero, Java takes the `#` next to the point for one.
  const implied = zeros(whole + fraction) === 0 && fraction !== '';
  const minWhole = implied ? Math.min(maxWhole, 1) : zeros(whole);
  const minFraction = implied && maxWhole === 0 ? 1 : zeros(fraction);
  const group = whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0;
  const groups = new RegExp(String.raw`\B(?=(?:\d{${group}})+$)`, 'g');
  const symbols = (prefix + suffix).replace(/'[^']*'/g, '');
  const shift = shiftOf(symbols);
  const plus = [prefix, suffix].map(unquote);
  const hasOwnMinus =
    minusPrefix !== undefined &&
    minusPrefix + minusSuffix !== '' &&
    `${minusPrefix};${minusSuffix}` !== `${prefix};${suffix}`;
  const minus = (hasOwnMinus ? [minusPrefix, minusSuffix] : [`-${prefix}`, suffix]).map(unquote);

  const layOut = ({ digits, point }: Digits, leastWhole: number, leastFraction: number): [string, string] => {
    const before = digits.slice(0, Math.max(point, 0)).padEnd(point, '0').padStart(leastWhole, '0');
    const after = (point < 0 ? '0'.repeat(-point) + digits : digits.slice(point)).padEnd(leastFraction, '0');
    return [before || (after || exponent ? '' : '0'), after || fraction === '.' ? `.${after}` : ''];
  };

  const fixed = (value: Numeric): string => {
    const [before, after] = layOut(
      rounded(value, shift, (point) => point + maxFraction),
      minWhole,
      minFraction,
    );
    return (group > 0 ? before.replace(groups, ',') : before) + after;
  };

  const scientific = (value: Numeric, exponentDigits: number): string => {
    const { digits, point } = rounded(value, shift, () => maxWhole + maxFraction);
    const isEngineering = maxWhole > 1 && maxWhole > minWhole;
    const leastWhole = isEngineering ? 1 : minWhole;
    const natural = isEngineering ? Math.floor((point - 1) / maxWhole) * maxWhole : point - minWhole;
    const power = digits === '' ? 0 : natural;
    const wholeDigits = digits === '' ? leastWhole : point - power;
    const parts = layOut({ digits, point: point - power }, leastWhole, minWhole + minFraction - wholeDigits);
    return `${parts.join('')}E${power < 0 ? '-' : ''}${String(Math.abs(power)).padStart(exponentDigits, '0')}`;
  };

  return (value) => {
    if (Number.isNaN(value)) return 'NaN';
    const [before, after] = Object.is(value, -0) || String(value).startsWith('-') ? minus : plus;
    const isInfinite = typeof value === 'number' && !Number.isFinite(value * 10 ** shift);
    if (isInfinite) return `${before}∞${after}`;
    return `${before}${exponent ? scientific(value, exponent.length) : fixed(value)}${after}`;
  };
}

function unquote(affix: string): string {
  return affix.replace(/''?/g, (quotes) => quotes.slice(1));
}

/** The value's size times ten to the `shift`, rounded half to even to `keep(point)` digits. */
function rounded(value: Numeric, shift: number, keep: (point: number) => number): Digits {
  const double = typeof value === 'number' ? Math.abs(value * 10 ** shift) : undefined;
  const shown = double ? doubleDigits(double) : digitsOf(String(value), shift);
  const count = keep(shown.point);
  if (shown.digits.length <= count) return shown;
  if (count < 0) return { digits: '', point: 0 };
  const kept = BigInt(shown.digits.slice(0, count));
  const dropped = shown.digits.slice(count);
  const side = dropped === '5' ? sideOfTie(double, shown) : compareDigits(dropped, '5');
  const up = side > 0 || (side === 0 && kept % 2n === 1n);
  return digitsOf(String(up ? kept + 1n : kept), shown.point - count);
}

/** A double that prints as a tie, such as 0.15, may lie to one side of it. Java misjudges two kinds. */
function sideOfTie(double: number | undefined, shown: Digits): number {
  if (double === undefined) return 0;
  if (Number.isInteger(double) && double < 2 ** 63) return 1;
  if (double < 1e-3 && shown.digits === '5') return -1;
  const exact = digitsOf(double.toExponential(99), 0).digits;
  return compareDigits(exact, shown.digits);
}

function digitsOf(text: string, shift: number): Digits {
  const [, whole = '', fraction = '', exponent = '0'] = /(\d+)(?:\.(\d*))?(?:e(.+))?/i.exec(text) ?? [];
  const digits = (whole + fraction).replace(/^0+/, '');
  if (digits === '') return { digits, point: 0 };
  return {
    digits: digits.replace(/0+$/, ''),
    point: digits.length - fraction.length + Number(exponent) + shift,
  };
}

/** Compares two runs of digits that follow a decimal point. */
function compareDigits(a: string, b: string): number {
  if (a === b) return 0;
  return a > b ? 1 : -1;
}

/** How many places a percent or per-mille sign moves the decimal point. */
function shiftOf(symbols: string): number {
  if (symbols.includes('%')) return 2;
  return symbols.includes('‰') ? 3 : 0;
}
