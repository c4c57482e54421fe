import { expect } from 'chai';
import fc from 'fast-check';
import { Misfit, Refusal } from '../../../../src/nodes/source/read/refusal.js';
import { keysEditedSince } from '../../../../src/nodes/source/sniff/load-again.js';
import { formatOf } from '../../../../src/nodes/source/workbook/number-formats.js';
import { broad, tries } from '../../../support/breadth.js';
import { failureOf } from '../../../support/failure.js';
import { fieldsOf, sourceOf } from '../orders.js';
import { zipOf } from '../read/archives.js';
import { byOpenpyxl, byXlsxWriter, landWorkbook } from './workbooks.js';

const YAML = 'columns: { id: int, note: string, day: date }\n';
const source = sourceOf(YAML);

/** A workbook with this XML under its header, with prefixes and without references, as some libraries write it. */
function byHand(rows: string, strings = ''): Buffer {
  const relations = (targets: Record<string, string>) =>
    `<Relationships>${Object.entries(targets)
      .map(([kind, path]) => `<Relationship Id="${kind}" Type="x/${kind}" Target="${path}"/>`)
      .join('')}</Relationships>`;
  const header = ['id', 'note'].map((name) => `<x:c t="inlineStr"><x:is><x:t>${name}</x:t></x:is></x:c>`);
  return zipOf({
    '[Content_Types].xml': '<Types/>',
    '_rels/.rels': relations({ officeDocument: '/xl/book.xml' }),
    'xl/book.xml': '<workbook><sheet name="One" r:id="worksheet"/></workbook>',
    'xl/_rels/book.xml.rels': relations({ worksheet: 'one.xml', sharedStrings: '/xl/Strings.xml' }),
    'xl/strings.xml': `<sst>${strings}</sst>`,
    'xl/one.xml': `<x:worksheet><x:sheetData><x:row>${header.join('')}</x:row>${rows}</x:sheetData></x:worksheet>`,
  });
}

describe('reading a workbook', function () {
  // The first test may install the writers.
  this.timeout(300_000);

  it('lands any cells as they were written', async () => {
    const text = fc.string({
      unit: fc.oneof(
        fc.constantFrom(...'",\n\r<&\' \x02', '_x000D_'),
        fc.string({ unit: 'grapheme', minLength: 1, maxLength: 1 }),
      ),
    });
    const row = fc.tuple(
      text,
      fc.integer().map((cents) => cents / 100),
      fc.integer({ min: -25_000, max: 90_000 }),
    );
    const rows = fc.sample(row, { seed: 21, numRuns: tries(500) });
    const book = byXlsxWriter(
      `from datetime import date, timedelta
sheet = book.add_worksheet()
sheet.write_row(0, 0, ['id', 'note', 'amount', 'day'])
style = book.add_format({'num_format': 'dd/mm/yy'})
for at, (note, amount, days) in enumerate(json.load(sys.stdin.buffer), 1):
    sheet.write_number(at, 0, at)
    sheet.write_string(at, 1, note)
    sheet.write_number(at, 2, amount)
    sheet.write_datetime(at, 3, date(1970, 1, 1) + timedelta(days), style)`,
      JSON.stringify(rows),
    );
    const { lines } = await landWorkbook(book, source);
    const expected = rows.map(([note, amount, days], at) => [
      String(at + 1),
      note,
      String(amount),
      new Date(days * 86_400_000).toISOString().slice(0, 10),
    ]);
    expect(lines.map((line) => fieldsOf(line, ','))).to.deep.equal(expected);
  });

  for (const epoch of ['WINDOWS_1900', 'MAC_1904'])
    it(`reads dates and times in the calendar ${epoch}`, async () => {
      const book = byOpenpyxl(`book.epoch = openpyxl.utils.datetime.CALENDAR_${epoch}
sheet.append(['id', 'day', 'seen', 'at', 'took', 'paid'])
sheet.append([1, date(2024, 2, 29), datetime(1999, 12, 31, 23, 59, 59, 250000), time(8, 5), timedelta(hours=30, minutes=58), True])`);
      expect((await landWorkbook(book, source)).lines).to.deep.equal([
        '1,2024-02-29,1999-12-31 23:59:59.250,08:05:00,30:58:00,TRUE',
      ]);
    });

  it('tells dates from numbers by their format', () => {
    const formats = {
      '[$-409]d-mmm-yy;@': 'date',
      'yyyy"年"m"月"': 'date',
      'm/d/yy h:mm AM/PM': 'timestamp',
      '[h]:mm:ss.00': 'time',
      '0.00 "days"': 'plain',
      '#,##0.00\\ [$USD];[Red]-#,##0.00': 'plain',
      '0.00E+00': 'plain',
      General: 'plain',
      '00000': 5,
    };
    expect(Object.keys(formats).map(formatOf)).to.deep.equal(Object.values(formats));
  });

  it('finds the table under merged titles, with stored values, and without totals and side notes', async () => {
    const book = byXlsxWriter(`sheet = book.add_worksheet()
sheet.merge_range('B1:D2', 'Orders, by day')
sheet.write_row('B4', ['ID', 'Note', 'Day'])
sheet.write_formula('B5', '=1+1', None, 2)
sheet.write_rich_string('C5', 'very ', book.add_format({'bold': True}), 'bold')
sheet.write('G5', 'ask Ann')
sheet.write_number('B6', 3)
sheet.write_formula('C6', '=UPPER("a")', None, 'A')
sheet.write_number('B7', 4)
sheet.write_number('C7', 501, book.add_format({'num_format': '00000'}))
sheet.write('B9', 'Total')`);
    const { lines, part } = await landWorkbook(book, source);
    expect(lines).to.deep.equal([',2,very bold,', ',3,A,', ',4,00501,']);
    expect(part.lines + part.skipped).to.equal(9);
  });

  it('says which cells have no value of their own', async () => {
    const book = byOpenpyxl(`for row in [['id', 'note', 'day'], [1, 'a'], [2], [3, '=B2']]: sheet.append(row)
sheet.merge_cells('B2:B3')`);
    const { lines, notes } = await landWorkbook(book, source);
    expect(lines).to.deep.equal(['1,a,', '2,,', '3,,']);
    expect(notes.join(' ')).to.contain('1 formula, first in B4').and.contain('such as B2:B3');
  });

  it('reads the first sheet that fits, or the one that the source names', async () => {
    const book = byOpenpyxl(`sheet.append(['Note', 'Made by Ann'])
for id, name in enumerate(['Old', 'May', 'June']):
    other = book.create_sheet(name)
    other.append(['id', 'note'])
    other.append([id, name])
book['Old'].sheet_state = 'hidden'`);
    const named = (sheet: string) => sourceOf(`${YAML}sheet: ${sheet}`);
    const first = await landWorkbook(book, source);
    expect(first.lines).to.deep.equal(['1,May']);
    expect(first.notes[1]).to.contain('`June`');
    expect((await landWorkbook(book, named('june'))).lines).to.deep.equal(['2,June']);
    expect((await landWorkbook(book, named('2'))).lines).to.deep.equal(['0,Old']);
    expect((await failureOf(landWorkbook(book, named('July')))).message).to.contain('no sheet `July`');
    expect([named('May'), named('June')].map((edited) => keysEditedSince(first.part, edited))).to.deep.equal([
      [],
      ['sheet'],
    ]);
    const other = sourceOf('columns: { note: string, a: int, b: int }');
    expect(await failureOf(landWorkbook(book, other, true))).to.be.instanceOf(Misfit);
  });

  broad('finds each shared string, also beyond those that it holds in memory', async () => {
    const count = 150_000;
    const strings = Array.from(
      { length: count },
      (_, at) => `<si><t>text é ${at}</t><rPh><t>guide</t></rPh></si>`,
    );
    const wanted = [count - 1, ...fc.sample(fc.noBias(fc.nat(count - 1)), { seed: 22, numRuns: 3000 })];
    const rows = wanted.map(
      (at) => `<x:row><x:c><x:v>${at}</x:v></x:c><x:c t="s"><x:v>${at}</x:v></x:c></x:row>`,
    );
    const { lines } = await landWorkbook(byHand(rows.join(''), strings.join('')), source);
    expect(lines).to.deep.equal(wanted.map((at) => `${at},text é ${at}`));
  });

  const refers = '<x:row><x:c><x:v>1</x:v></x:c><x:c t="s"><x:v>0</x:v></x:c></x:row>';

  it('refuses what is damaged or passes a limit', async () => {
    const cases: [Buffer, string][] = [
      [byHand('<x:row><x:c>'), 'is damaged'],
      [byHand(refers), 'refers to a text'],
      [byHand('<a>'.repeat(200)), 'limit of 100 levels'],
      [byHand(refers, `<si><t>${'x'.repeat(3 << 20)}</t></si>`), 'limit of 1 MiB'],
    ];
    for (const [book, message] of cases)
      expect((await failureOf(landWorkbook(book, source))).message).to.contain(message);
  });

  broad('refuses rows or XML that pass the limit on expansion', async () => {
    for (const book of [
      byHand(refers.repeat(2000), `<si><t>${'x'.repeat(30_000)}</t></si>`),
      byHand(`<a/>${' '.repeat(1 << 20)}`.repeat(40)),
    ])
      expect((await failureOf(landWorkbook(book, source))).message).to.contain('limit of 500 times');
  });

  it('gives the same rows or a refusal, whichever byte is changed', async () => {
    const book = byOpenpyxl("for row in [['id', 'note'], [1, 'a'], [2, 'b']]: sheet.append(row)");
    await fc.assert(
      fc.asyncProperty(
        fc.noBias(fc.nat(book.length - 1)),
        fc.integer({ min: 1, max: 255 }),
        async (at, bits) => {
          const damaged = Buffer.from(book);
          damaged[at] ^= bits;
          const landed = await landWorkbook(damaged, source).catch(
            (error) => void expect(error).to.be.instanceOf(Refusal),
          );
          if (landed) expect(landed.lines).to.deep.equal(['1,a', '2,b']);
        },
      ),
      { seed: 23, numRuns: tries(150) },
    );
  });
});
