import { expect } from 'chai';
import fc from 'fast-check';
import { cellText } from '../../../src/tools/beeline/java/cell-text.js';
import { decimalFormat } from '../../../src/tools/beeline/java/decimal-format.js';
import { doubleText } from '../../../src/tools/beeline/java/double-text.js';
import { packageFile } from '../../../src/package-file.js';
import { start } from '../../support/cli.js';

/** A line for JavaText.java, and what we print for the same value. */
type Sample = [line: string, ours: string];

const SAMPLES = Number(process.env.FAREHOUSE_TEST_SAMPLES ?? 10_000);
const seed = Number(process.env.FAREHOUSE_TEST_SEED ?? 1);
const sample = <T>(values: fc.Arbitrary<T>, share = 1): T[] =>
  fc.sample(values, { seed, numRuns: SAMPLES * share });
const text = (type: string, value: string | number): string =>
  cellText({ name: 'x', type }, { nullText: '' })(value);
const source = (value: number): string => (Object.is(value, -0) ? '-0' : String(value));

const anyBits = fc
  .bigInt(0n, 2n ** 64n - 1n)
  .map((bits) => new Float64Array(BigUint64Array.of(bits).buffer)[0]);
const short = (least: number, most: number) =>
  fc
    .tuple(fc.integer({ min: -99_999, max: 99_999 }), fc.integer({ min: least, max: most }))
    .map(([digits, power]) => Number(`${digits}e${power}`));
const everyday = fc.tuple(fc.noBias(fc.integer()), fc.integer({ min: 1, max: 1e6 })).map(([a, b]) => a / b);
const doubles = fc.oneof(
  fc.double(),
  fc.noBias(anyBits),
  short(-330, 305),
  short(-8, 20),
  everyday,
  fc.bigInt(-(2n ** 70n), 2n ** 70n).map(Number),
);
const powers = Array.from({ length: 2098 }, (_, index) => 2 ** (index - 1074));

/** As the server sends one: without an exponent. */
const decimals = fc
  .tuple(fc.bigInt(-(10n ** 38n) + 1n, 10n ** 38n - 1n), fc.nat(38), fc.nat(38))
  .map(([unscaled, cut, scale]) => {
    const value = unscaled / 10n ** BigInt(cut);
    const digits = String(value < 0n ? -value : value).padStart(scale + 1, '0');
    return (
      (value < 0n ? '-' : '') + (scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`)
    );
  });

/** As the server sends one: without zeros at the end of the fraction. */
const timestamps = fc
  .tuple(
    fc.date({ min: new Date('1583-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
    fc.nat(999_999),
    fc.nat(6),
  )
  .map(
    ([date, micros, places]) =>
      date.toISOString().slice(0, 19).replace('T', ' ') +
      `.${String(micros).padStart(6, '0').slice(0, places)}`.replace(/\.?0*$/, ''),
  );

const patterns = fc.constantFrom(
  '0',
  '#',
  '0.00',
  '#.##',
  '#,##0.00',
  '#,###',
  '000.0#',
  '.00',
  '0.0%',
  '$#,##0.00;($#,##0.00)',
  '0.00E0',
  '##0.#E00',
  "0.0' kg'",
  '0.000000',
);

describe(`cells as Java prints them (seed ${seed})`, () => {
  const suites: Record<string, () => Sample[]> = {
    doubles: () =>
      [...sample(doubles, 3), ...powers, 2e23, 1e23, 1e7, 1e-3, 0, -0].map((value) => [
        `double\t${source(value)}`,
        doubleText(value),
      ]),
    // The server sends a float as the double that its text spells.
    floats: () =>
      sample(fc.oneof(fc.float(), short(-40, 30))).map((value) => [
        `float\t${source(Math.fround(value))}`,
        '',
      ]),
    decimals: () => sample(decimals).map((value) => [`decimal\t${value}`, text('decimal(38,9)', value)]),
    timestamps: () =>
      sample(timestamps, 0.25).map((value) => [`timestamp\t${value}`, text('timestamp', value)]),
    'doubles under a number format': () =>
      [
        ...sample(fc.tuple(fc.oneof(everyday, short(-9, 9), doubles), patterns)),
        [-4.9945e18, '##0.#E00'] as const,
      ].map(([value, pattern]) => [`double\t${source(value)}\t${pattern}`, decimalFormat(pattern)(value)]),
    'decimals under a number format': () =>
      sample(fc.tuple(decimals, patterns), 0.5).map(([value, pattern]) => [
        `decimal\t${value}\t${pattern}`,
        decimalFormat(pattern)(value),
      ]),
    'whole numbers under a number format': () =>
      sample(fc.tuple(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), patterns), 0.25).map(([value, pattern]) => [
        `bigint\t${value}\t${pattern}`,
        decimalFormat(pattern)(String(value)),
      ]),
  };
  const answers = new Map<string, { line: string; ours: string; java: string }[]>();

  before(async () => {
    const samples = Object.entries(suites).map(([name, make]) => [name, make()] as const);
    const input = samples.flatMap(([, list]) => list.map(([line]) => `${line}\n`)).join('');
    const java = await start(
      'java',
      ['-XX:TieredStopAtLevel=1', '-Duser.timezone=UTC', packageFile('test/tools/beeline/JavaText.java')],
      { input },
    ).done;
    expect(java.code, java.stderr).to.equal(0);
    const lines = java.stdout.split('\n').values();
    for (const [name, list] of samples)
      answers.set(
        name,
        list.map(([line, ours]) => ({ line, ours, java: lines.next().value as string })),
      );
  });

  for (const name of Object.keys(suites)) {
    it(name, () => {
      const all = answers.get(name) ?? [];
      const compared =
        name === 'floats' ? all.map((each) => ({ ...each, ours: text('float', Number(each.java)) })) : all;
      expect(compared).to.have.length.above(1000);
      expect(compared.filter(({ ours, java }) => ours !== java).slice(0, 10)).to.deep.equal([]);
    });
  }
});
