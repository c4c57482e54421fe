import fc from 'fast-check';
import iconv from 'iconv-lite';

// Rows of the source in orders.ts, and the ways in which programs save them.

export interface Order {
  id: bigint;
  note: string | null;
  /** ISO */
  day: string | null;
  cents: number | null;
  units: number | null;
  paid: boolean | null;
  wait: number | null;
}

const optional = <T>(value: fc.Arbitrary<T>) => fc.option(value, { freq: 6 });
const pick = fc.constantFrom;
const note = fc
  .array(pick(...'abcXYZ019 ,;|\t"\'éüß€%$', '\n', '\r\n', '""', 'NA'), { maxLength: 12 })
  .map((parts) => `n${parts.join('')}.`);

export const orders: fc.Arbitrary<Order[]> = fc
  .array(
    fc.record({
      id: fc.bigInt({ min: 1n, max: 2n ** 63n - 1n }),
      note: optional(note),
      day: optional(
        fc.integer({ min: 0, max: 25_000 }).map((days) => new Date(days * 864e5).toISOString().slice(0, 10)),
      ),
      cents: optional(fc.integer({ min: -1e9, max: 1e9 })),
      units: optional(fc.integer({ min: -2e6, max: 2e6 })),
      paid: optional(fc.boolean()),
      wait: optional(fc.integer({ min: 0, max: 3000 })),
    }),
    { maxLength: 25 },
  )
  // One row that shows the order of day and month, and the decimal mark, as any real file has.
  .map((rows) => [
    ...rows,
    { id: 7n, note: 'last', day: '2022-04-25', cents: 1234, units: 1, paid: true, wait: 149 },
  ]);

const two = (value: number) => String(value).padStart(2, '0');
const month = (m: number, locale: string, style: 'short' | 'long') =>
  new Date(Date.UTC(2000, m - 1, 1)).toLocaleString(locale, { month: style, timeZone: 'UTC' });

const DATES: Record<string, (y: number, m: number, d: number) => string> = {
  iso: (y, m, d) => `${y}-${two(m)}-${two(d)}`,
  pandas: (y, m, d) => `${y}-${two(m)}-${two(d)} 00:00:00`,
  us: (y, m, d) => `${m}/${d}/${y}`,
  usMidnight: (y, m, d) => `${m}/${d}/${y} 12:00:00 AM`,
  usShort: (y, m, d) => `${m}/${d}/${two(y % 100)}`,
  british: (y, m, d) => `${two(d)}/${two(m)}/${y} 00:00`,
  german: (y, m, d) => `${two(d)}.${two(m)}.${y}`,
  czech: (y, m, d) => `${d}. ${m}. ${y}`,
  dutch: (y, m, d) => `${d}-${m}-${y}`,
  japanese: (y, m, d) => `${y}/${m}/${d}`,
  hungarian: (y, m, d) => `${y}. ${two(m)}. ${two(d)}.`,
  compact: (y, m, d) => `${y}${two(m)}${two(d)}`,
  excel: (y, m, d) => `${d}-${month(m, 'en-US', 'short')}-${two(y % 100)}`,
  written: (y, m, d) => `${month(m, 'en-US', 'long')} ${d}, ${y}`,
  french: (y, m, d) => `${d} ${month(m, 'fr', 'short')} ${y}`,
  serial: (y, m, d) => String((Date.UTC(y, m - 1, d) - Date.UTC(1899, 11, 30)) / 864e5),
};

const clock = (t: number) => `${two(Math.floor(t / 60) % 24)}:${two(t % 60)}:00`;
const DURATIONS: Record<string, (minutes: number) => string> = {
  iso: (t) =>
    `P${t >= 1440 ? `${Math.floor(t / 1440)}D` : ''}T${Math.floor(t / 60) % 24}H${t % 60 ? `${t % 60}M` : ''}`,
  dotnet: (t) => `${Math.floor(t / 1440)}.${clock(t)}`,
  pandas: (t) => `${Math.floor(t / 1440)} days ${clock(t)}`,
  excel: (t) => `${Math.floor(t / 60)}:${two(t % 60)}`,
  words: (t) => `${Math.floor(t / 60)}h ${t % 60}m`,
  number: String,
};

export const forms = fc.record({
  separator: pick(',', ';', '\t', '|'),
  lineEnd: pick('\n', '\r\n', '\r'),
  encoding: pick('utf8', 'utf8 bom', 'utf16le bom', 'utf16be bom', 'utf16le', 'windows-1252'),
  quoteAll: fc.boolean(),
  order: fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6], { minLength: 7 }),
  names: pick(
    ['id', 'note', 'day', 'amount', 'units', 'paid', 'wait'],
    ['ID', 'NOTE', 'ORDER_DATE', 'Amount (USD)', 'Units ', 'Paid?', 'Wait'],
  ),
  index: fc.boolean(),
  trailing: fc.boolean(),
  title: fc.boolean(),
  blanks: fc.boolean(),
  repeatsHeader: fc.boolean(),
  finalBreak: fc.boolean(),
  nullWord: pick('', 'NA', 'NULL', 'None', 'NaN'),
  /** The decimal mark, then the mark between thousands. */
  marks: pick('.', '.', '.,', ',', ',.', ',\u00a0'),
  wholeWithFraction: fc.boolean(),
  flags: pick(
    ['True', 'False'],
    ['TRUE', 'FALSE'],
    ['1', '0'],
    ['1.00', '0.00'],
    ['WAHR', 'FALSCH'],
    ['yes', 'no'],
  ),
  date: pick(...Object.keys(DATES)),
  duration: pick(...Object.keys(DURATIONS)),
});

export type Form = typeof forms extends fc.Arbitrary<infer T> ? T : never;

export function decimalText(cents: number): string {
  return `${cents < 0 ? '-' : ''}${Math.floor(Math.abs(cents) / 100)}.${two(Math.abs(cents) % 100)}`;
}

/** The file, the cells of its rows, and how many of its records are no rows. */
export function save(rows: Order[], form: Form): { bytes: Buffer; cells: string[][]; skipped: number } {
  const [mark, group = ''] = form.marks;
  const number = (text: string) => {
    const [whole, fraction] = text.split('.');
    return whole.replace(/\B(?=(\d{3})+$)/g, group) + (fraction ? mark + fraction : '');
  };
  const spell = <T>(value: T | null, how: (value: T) => string) =>
    value === null ? form.nullWord : how(value);
  const frame = (cells: readonly string[], index: string) => [
    ...(form.index ? [index] : []),
    ...form.order.map((at) => cells[at]),
    ...(form.trailing ? [''] : []),
  ];
  const cells = rows.map((row, at) =>
    frame(
      [
        String(row.id),
        row.note ?? '',
        spell(row.day, (day) =>
          DATES[form.date](...(day.split('-').map(Number) as [number, number, number])),
        ),
        spell(row.cents, (cents) => number(decimalText(cents))),
        spell(row.units, (units) => number(`${units}${form.wholeWithFraction ? '.00' : ''}`)),
        spell(row.paid, (paid) => form.flags[paid ? 0 : 1].replace('.', mark)),
        spell(row.wait, DURATIONS[form.duration]),
      ],
      String(at),
    ),
  );

  const needsQuotes = (cell: string) =>
    form.quoteAll || /["\r\n]/.test(cell) || cell.includes(form.separator);
  const line = (record: string[]) =>
    record.map((cell) => (needsQuotes(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(form.separator);
  const header = line(frame(form.names, ''));
  const [first, ...rest] = cells.map(line);
  const lines = [
    ...(form.title ? ['Orders, exported on 2024-01-31', ''] : []),
    header,
    first,
    ...(form.blanks && rest.length > 0 ? ['', form.separator.repeat(6)] : []),
    ...(form.repeatsHeader && rest.length > 0 ? [header] : []),
    ...rest,
  ];
  const [encoding, bom] = form.encoding.split(' ');
  const text = lines.join(form.lineEnd) + (form.finalBreak ? form.lineEnd : '');
  return {
    bytes: iconv.encode(text, encoding, { addBOM: Boolean(bom) }),
    cells,
    skipped: lines.length - rows.length,
  };
}
