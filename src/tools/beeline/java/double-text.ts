/** A positive number as `0.digits` times ten to the `point`. */
export interface Digits {
  digits: string;
  point: number;
}

const view = new DataView(new ArrayBuffer(8));

/** `Double.toString` of Java 8 to 18. */
export function doubleText(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) {
    if (Number.isInteger(value)) return `${value}.0`;
    if (isShortestInJava(size)) return String(value);
  }
  if (size === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  if (!Number.isFinite(value)) return String(value);
  const sign = value < 0 ? '-' : '';
  const { digits, point } = doubleDigits(size);
  if (point < -2 || point > 7) return `${sign}${digits[0]}.${digits.slice(1) || '0'}E${point - 1}`;
  if (point <= 0) return `${sign}0.${'0'.repeat(-point)}${digits}`;
  return `${sign}${digits.slice(0, point).padEnd(point, '0')}.${digits.slice(point) || '0'}`;
}

/** The digits that Java prints. They are not always the fewest: it gives 2e23 as 1.9999999999999998E23. */
export function doubleDigits(size: number): Digits {
  if (isShortestInJava(size)) {
    const [mantissa = '', exponent] = size.toExponential().split('e');
    return { digits: mantissa.replace('.', ''), point: Number(exponent) + 1 };
  }
  return Number.isInteger(size) && size < 2 ** 63 ? integerDigits(size) : generateDigits(size);
}

/** In this range Java and JavaScript agree, and JavaScript's own conversion is many times faster. */
function isShortestInJava(size: number): boolean {
  return size >= 1e-3 && size < 1e15;
}

/** A whole number that fits a long is printed in full, less the digits that lie under a quarter of its spacing. */
function integerDigits(size: number): Digits {
  const spareBits = BigInt(size).toString(2).length - 55;
  const unit = 10n ** BigInt(spareBits > 1 ? String(2 ** spareBits).length - 1 : 0);
  const text = String(((BigInt(size) + unit / 2n) / unit) * unit);
  return { digits: text.replace(/0+$/, ''), point: text.length };
}

/** Steele and White's digit generation, stopping where Java does. */
function generateDigits(size: number): Digits {
  view.setFloat64(0, size);
  const bits = view.getBigUint64(0);
  const biased = Number(bits >> 52n);
  const mantissa = (bits & (2n ** 52n - 1n)) | (biased > 0 ? 2n ** 52n : 0n);
  const exponent = Math.max(biased, 1) - 1075;

  // Java's guess at the first digit's place, from a tangent of the logarithm. It may be one too high.
  const length = mantissa.toString(2).length;
  const leading = Number(mantissa) / 2 ** (length - 1);
  let place = Math.floor(
    (leading - 1.5) * 0.289529654 + 0.176091259 + (exponent + length - 1) * 0.301029995663981,
  );

  // The number is rest / scale, and anything within margin / scale of it reads back the same.
  const power = (base: bigint, count: number): bigint => base ** BigInt(Math.max(count, 0));
  const unit = power(2n, exponent - place) * power(5n, -place);
  const isPowerOfTwo = (mantissa & (mantissa - 1n)) === 0n;
  let rest = 4n * mantissa * unit;
  let margin = isPowerOfTwo ? unit : 2n * unit;
  let scale = 4n * power(2n, place - exponent) * power(5n, place);
  while (((rest | margin | scale) & 1n) === 0n) [rest, margin, scale] = [rest / 2n, margin / 2n, scale / 2n];

  // Small cases are worked in longs, which overflow, and which leave out the margin's upper edge.
  const fiveBits = (count: number): number => (count > 0 ? power(5n, count).toString(2).length : 0);
  const twos = (number: bigint): number => (number & -number).toString(2).length - 1;
  const restBits = length - twos(mantissa) + twos(rest) + fiveBits(-place);
  const inLongs = restBits < 64 && twos(scale) + 1 + fiveBits(Math.max(place, 0) + 1) < 64;
  const wrap = (number: bigint): bigint => (inLongs ? BigInt.asIntN(64, number) : number);

  const ten = 10n * scale;
  let whole = 0n;
  let count = 0;
  let low = false;
  let high = false;
  for (let first = true; !low && !high; first = false) {
    const digit = rest / scale;
    rest = (rest % scale) * 10n;
    margin = wrap(margin * 10n);
    low = rest < margin || margin <= 0n;
    high = (inLongs ? wrap(rest + margin) > ten : rest + margin >= ten) || margin <= 0n;
    if (first && digit === 0n && !high) place--;
    else [whole, count] = [whole * 10n + digit, count + 1];
    // Scientific notation always has a second digit.
    if (first && (place < -3 || place >= 8)) low = high = false;
  }
  const overHalf = wrap(wrap(2n * rest) - ten);
  if (high && (!low || overHalf > 0n || (overHalf === 0n && whole % 2n === 1n))) whole++;
  const text = String(whole);
  const point = place + 1 + text.length - count;
  return { digits: text.replace(/0+$/, ''), point };
}
