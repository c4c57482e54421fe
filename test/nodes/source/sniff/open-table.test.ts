import { expect } from 'chai';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { Refusal } from '../../../../src/nodes/source/read/refusal.js';
import { tries } from '../../../support/breadth.js';
import { fieldsOf, land, ORDERS, refusalOf, repeat, sourceOf } from '../orders.js';
import { forms, orders, save } from '../saved-forms.js';

describe('reading a table of text', () => {
  it('lands the cells of any rows, saved in any form and read in any chunks, one record to a line', async () => {
    await fc.assert(
      fc.asyncProperty(orders, forms, fc.integer({ min: 1, max: 600 }), async (rows, form, size) => {
        const { bytes, cells, skipped } = save(rows, form);
        const { part, lines } = await land(bytes, { size });
        expect(part.separator).to.equal(form.separator);
        expect([part.lines, part.lines + part.skipped]).to.deep.equal([lines.length, rows.length + skipped]);
        const isRow = (fields: string[]) => fields.some(Boolean) && !fields.includes(form.names[0]);
        expect(lines.map((line) => fieldsOf(line, form.separator)).filter(isRow)).to.deep.equal(cells);
      }),
      { seed: 4, numRuns: tries(300) },
    );
  });

  it('lands or refuses any damaged file, and loses no line of it', async function () {
    this.timeout(120_000);
    const noise = fc.oneof(
      fc.uint8Array({ maxLength: 6 }),
      fc.constantFrom(...'"\n\r,;\0\\').map((c) => Buffer.from(c)),
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(30), noise), { maxLength: 8 });
    const damaged = fc.tuple(orders, forms, edits).map(([rows, form, changes]) =>
      changes.reduce((bytes, [place, cut, added]) => {
        const at = place % (bytes.length + 1);
        return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]);
      }, save(rows, form).bytes),
    );
    await fc.assert(
      fc.asyncProperty(fc.oneof(damaged, damaged, fc.uint8Array({ maxLength: 300 })), async (bytes) => {
        const landed = await land(bytes).catch((error) => void expect(error).to.be.instanceOf(Refusal));
        if (!landed) return;
        expect(landed.lines).to.have.length(landed.part.lines);
        expect(landed.lines.join('')).not.to.match(/[\r\n]/);
      }),
      { seed: 5, numRuns: tries(800) },
    );
  });

  it('says which columns it ignores, lacks and derives', async () => {
    const source = sourceOf(`
columns: { day: { type: date, required: true, derive: 'make_date(y, m, 1)' }, city: string }
inputs: { y: int, m: int }`);
    const { notes } = await land(',M,Y,Colour,Unnamed: 4\n0,1,2020,red,\n', { source });
    expect(notes).to.deep.equal(['Derived: day.', 'Missing, so NULL: city.', 'Ignored: Colour.']);
    expect(await refusalOf('y,city\n2020,Rome\n', { source })).to.equal(
      'It lacks the column day (or y + m).',
    );
  });

  it('keeps text that only looks like other text, and says so', async () => {
    const { lines, notes } = await land('id,note\n1,Gene\u0300ve\n2,Le\u00a0Mans\n');
    expect(lines).to.deep.equal(['1,Gene\u0300ve', '2,Le\u00a0Mans']);
    expect(notes.join(' ')).to.match(/accents as separate characters.*no-break space/);
  });

  it('names what is wrong with a file of the wrong kind', async () => {
    expect(await refusalOf('')).to.equal('It is empty.');
    expect(await refusalOf('\ufeff\r\n')).to.equal('It is empty.');
    expect(await refusalOf('<!DOCTYPE html>\n<title>404</title>')).to.match(/HTML.*lacks the column id/);
    expect(await refusalOf('note,amount\na,1\n')).to.equal('It lacks the column id.');
    expect(await refusalOf('1,2\n3,4\n')).to.match(/No header of shop.orders .* `1,2`/);
    expect(await refusalOf('id,note,ID\n1,a,2\n')).to.match(/Columns 1 and 3 are both named for id/);
  });

  it('refuses a line or a header beyond the limits', async () => {
    expect(await refusalOf(`id,note\n1,${'x'.repeat(3 << 20)}\n`)).to.match(
      /line longer than the limit of 1 MiB/,
    );
    expect(await refusalOf(`id,note\n1,${'x'.repeat(3 << 20)}\n`, { size: 8 << 20 })).to.match(/line longer/);
    expect(await refusalOf(`id${',a'.repeat(2000)}\n`)).to.equal(
      'It has 2001 columns, and the limit is 2000.',
    );
  });

  it('reads a file with no header by a layout that its values fit', async () => {
    const source = sourceOf(`${ORDERS}layouts: { old: [note, id, units], new: [id, note, units] }`);
    const { part, lines } = await land('1;a;2\n2;b;NA\n', { source });
    expect([part.header, part.skipped, lines.length]).to.deep.equal([['id', 'note', 'units'], 0, 2]);
    expect(await refusalOf('a;b;c\nd;e;f\n', { source })).to.match(/fit no layout/);
    expect(await refusalOf('key;text;size\n1;a;2\n2;b;3\n', { source })).to.match(/No header/);
  });

  it('keeps rows that stand above the header', async () => {
    expect((await land('Title\n1,a\nid,note\n2,b\n')).lines).to.deep.equal(['1,a', 'id,note', '2,b']);
  });

  it("reads R's write.table, with its row names, spaces and backslashes", async () => {
    const { part } = await land('"id" "note"\n"1" 5 "a \\"b\\" c"\n"2" 6 NA\n"3" 7 "NA"\n');
    expect(part).to.deep.include({ header: ['', 'id', 'note'], separator: ' ', backslash: true });
    expect(part.evidence.bareNa).to.equal(true);
  });

  it('lets no stray quote swallow the rows after it', async () => {
    const rows = ['1,5" disk,1', '2,"open,1', '3,c,1', '4,"d",1', '5,"never closed,1', '6,f,1'];
    expect((await land(`id,note,units\n${rows.join('\n')}\n`)).lines).to.deep.equal(rows);
  });

  it('marks a last line that was cut off, and only that', async () => {
    const file = `id,units,note\n${repeat(40, (at) => `${at},1,${at % 2 ? 'coach' : 'first'}`)}`;
    const isCut = async (last: string) => (await land(file + last)).lines.at(-1) === `\ufdd2${last}`;
    for (const last of ['41,1', '41,1,', '41,1,coa', '41,1,"coach'])
      expect(await isCut(last), last).to.equal(true);
    for (const last of ['41,1,coach', '41,1,business']) expect(await isCut(last), last).to.equal(false);
  });

  describe('encodings', () => {
    it('finds the first byte that is not UTF-8 megabytes in, and keeps what is', async () => {
      const file = Buffer.concat([
        Buffer.from(`id,note\n${repeat(200_000, (at) => `${at},plain text`)}1,Zürich\n`),
        iconv.encode('2,Genève „Fuß“ €\n', 'windows-1252'),
      ]);
      const { lines, notes } = await land(file);
      expect(lines.slice(-2)).to.deep.equal(['1,Zürich', '2,Genève „Fuß“ €']);
      expect(notes).to.include('Read as windows-1252.');
    });

    it('asks for the code page of another script', async () => {
      for (const [encoding, word] of [
        ['windows-1251', 'Нижний Новгород'],
        ['shift_jis', '東京都表'],
      ]) {
        const file = iconv.encode(`id,note\n1,${word}\n`, encoding);
        expect(await refusalOf(file)).to.match(/--encoding/);
        expect((await land(file, { declared: { encoding } })).lines).to.deep.equal([`1,${word}`]);
      }
    });
  });

  describe('the order of day and month', () => {
    const monthFirst = sourceOf(`${ORDERS}slash_dates: month_first`);
    const early = `id,day\n${repeat(60_000, (at) => `${at},0${(at % 9) + 1}/02/2024`)}`;

    it('is refused as ambiguous unless the source or the user declares it', async () => {
      expect(await refusalOf(early)).to.match(/`01\/02\/2024` is ambiguous.*--dates.*slash_dates/);
      expect((await land(early, { source: monthFirst })).part.evidence.dates).to.equal(undefined);
      expect((await land(early, { declared: { dates: 'day_first' } })).part.evidence.dates).to.equal(
        'day_first',
      );
      expect(await refusalOf('id,day\n1,22-04-16\n', { source: monthFirst })).to.match(/dash_dates/);
    });

    it('follows the file where that shows it, however late', async () => {
      const { part } = await land(early + repeat(600, (at) => `${at},13/02/2024`), { source: monthFirst });
      expect(part.evidence.dates).to.equal('day_first');
    });

    it('is not turned around by one bad value, or guessed in a file that has both', async () => {
      expect(await refusalOf(`${early}1,13/02/2024\n`, { source: monthFirst })).to.match(/ambiguous/);
      expect(await refusalOf('id,day\n1,13/02/2024\n2,02/13/2024\n3,01/02/2024\n')).to.match(
        /Some of its dates/,
      );
    });

    it('follows a column of months', async () => {
      const source = sourceOf(`
columns: { day: { type: date, derive: 'make_date(2024, month, 1)' } }
inputs: { month: int }
slash_dates: month_first`);
      expect((await land('month,day\n8,01/08/2023\n', { source })).part.evidence.dates).to.equal('day_first');
    });
  });

  it('takes the decimal mark from the values that can be read in one way only', async () => {
    const markOf = async (text: string) => (await land(text)).part.evidence.decimal;
    expect(await markOf('id;weight\n1;1.234\n2;0,5\n')).to.equal(',');
    expect(await markOf('id;weight\n1;1.234\n2;0.500\n')).to.equal('.');
    expect(await markOf('id\tweight\n1\t2\n2\t0,5')).to.equal(',');
    expect(await markOf('id;units\n1;1.605\n')).to.equal(',');
    expect(await markOf('id,units\n1,"1,000"\n')).to.equal('.');
    expect(await markOf(`id;weight\n${repeat(50_000, (at) => `${at};1,234`)}1;1,5\n`)).to.equal(',');
    expect(await refusalOf('id;weight\n1;1,234\n')).to.match(/`1,234` is ambiguous.*--decimal/);
  });
});
