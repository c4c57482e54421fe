import { expect } from 'chai';
import { keysEditedSince } from '../../../../src/nodes/source/sniff/load-again.js';
import { land, refusalOf, repeat, sourceOf } from '../orders.js';

const COLUMNS = "columns: { id: int, note: string, amount: 'decimal(10,2)' }\n";
const withKeys = (keys = '') => ({ source: sourceOf(COLUMNS + keys) });

describe('the keys that say how text is cut', () => {
  it('takes a control character as a delimiter however YAML spells it', () => {
    for (const spelling of ['"\\x01"', '"\\001"', "'\\001'", '\\u0001'])
      expect(withKeys(`delimiter: ${spelling}`).source.delimiter, spelling).to.equal('\x01');
    expect(withKeys("delimiter: '\\t'").source.delimiter).to.equal('\t');
    expect(() => withKeys("delimiter: ';\"'")).to.throw(/:2:.*has the quote character/);
    expect(() => withKeys('quote: ab')).to.throw(/:2:.*one character/);
  });

  it('tries no separator but the declared one', async () => {
    expect((await land('id~|~note\n1~|~a,b\n', withKeys('delimiter: ~|~'))).part.header).to.deep.equal([
      'id',
      'note',
    ]);
    expect(await refusalOf('id,note\n1,a\n', withKeys("delimiter: ';'"))).to.match(/`delimiter` is ";"/);
  });

  it("reads Hive's text by a layout or in the declared order, and otherwise names the key", async () => {
    const text = '1\x01"a\x012.50\n2\x01b"\x01\\N\n';
    for (const keys of ['header: false', 'layouts: { hive: [id, note, amount] }']) {
      const { part } = await land(text, withKeys(keys));
      expect(part).to.include({ separator: '\x01', quote: 'none', lines: 2, skipped: 0 });
    }
    expect(await refusalOf(text, withKeys())).to.match(/`1\\x01"a\\x012.50`.*`header: false`/);
    expect(await refusalOf('1,a\n2,b\n', withKeys('header: false'))).to.match(/3 columns.*`1,a`, has 2/);
  });

  describe('quotes that are plain text', () => {
    const header = 'id\tnote\tamount\n';
    const rows = (open: string, close: string) =>
      `${repeat(30, (at) => `${at}\tx\t1`)}${open}\n31\ty\t1\n${close}\n`;

    it('refuses a file in which they would join rows, at the line, however it is read in chunks', async () => {
      const text = `Title\n\n${header}${rows('30\t"Weird\t1', '32\t12"\t1')}`;
      for (const size of [7, 1 << 16])
        expect(await refusalOf(text, { ...withKeys(), size })).to.match(
          /line 34, `30 "Weird 1`, joins 3 lines.*`quote: none`/,
        );
      expect((await land(text, withKeys('quote: none'))).lines).to.have.length(33);
      expect((await land(text, withKeys(`quote: '"'`))).lines).to.have.length(31);
    });

    it('refuses a file with tabs in which one is never closed', async () => {
      expect(await refusalOf(header + rows('30\t"Weird\t1', '32\tz\t1'), withKeys())).to.match(
        /line 32.*not closed.*`quote: none`/,
      );
    });

    it('takes a value with line breaks as one, and says so where it might be rows', async () => {
      const { lines, notes } = await land(`${header}1\t"a\nb"\t1\n`, withKeys());
      expect([lines.length, notes]).to.deep.equal([1, []]);
      const source = sourceOf('columns: { name: string, address: string }');
      const unsure = await land('name,address\nAda,"1 Mill Lane\nYork, UK"\n', { source });
      expect(unsure.lines).to.have.length(1);
      expect(unsure.notes.join()).to.match(/line 2.*`quote: none`/);
    });
  });

  describe('backslashes', () => {
    const file = (lines: string) => `id,amount,note\n${lines}\n${repeat(12, (at) => `${at},1,plain`)}`;

    it('refuses a file whose rows are whole only with escapes, and lands it under the key', async () => {
      for (const lines of ['1,2,top\\\nbottom', '1,2,York\\, UK', '1,2,"5\\""']) {
        for (const size of [3, 1 << 16]) {
          expect(await refusalOf(file(lines), { ...withKeys(), size }), lines).to.match(
            /`escape: backslash`/,
          );
          expect((await land(file(lines), { ...withKeys('escape: backslash'), size })).lines).to.have.length(
            13,
          );
        }
      }
    });

    it('notes what may be escapes, but not paths or NULLs', async () => {
      const notesOf = async (lines: string, keys = '') =>
        (await land(file(lines), withKeys(keys))).notes.join();
      expect(await notesOf('1,2,a\\nb')).to.match(/kept as they are, as in `1,2,a\\nb`/);
      expect(await notesOf('1,2,a\\nb', 'escape: none')).to.equal('');
      expect(await notesOf('1,\\N,C:\\Users\\tom\\')).to.equal('');
    });
  });

  describe('an edit after a file has landed', () => {
    const edited = async (text: string | Buffer, before: string, after: string) =>
      keysEditedSince(
        (await land(text, withKeys(before))).part,
        sourceOf(after.startsWith('columns') ? after : COLUMNS + after),
      );
    const plain = 'id,note,amount\n1,a,2\n2,b,3\n';

    it('needs the file again where it could change the rows', async () => {
      expect(
        await edited(plain, '', "delimiter: ';'\nescape: backslash\nheader: false\nskip_footer: 1"),
      ).to.deep.equal(['delimiter', 'escape', 'header', 'skip_footer']);
      expect(await edited(plain, 'skip_footer: 1\nquote: none', '')).to.deep.equal(['quote', 'skip_footer']);
      expect(await edited(`${plain}3,"c",1\n`, '', 'quote: none')).to.deep.equal(['quote']);
      expect(await edited(Buffer.from('id,note\n1,è\n', 'latin1'), '', 'encoding: cp1250')).to.deep.equal([
        'encoding',
      ]);
      const swapped = 'columns: { amount: int, note: string, id: int }\nheader: false';
      expect(await edited('1,a,2\n', 'header: false', swapped)).to.deep.equal(['columns']);
    });

    it('does not where the file was read that way already', async () => {
      const same =
        "delimiter: ','\nquote: none\nescape: none\nheader: true\nskip_footer: 0\nencoding: gbk\ntrim: false";
      expect(await edited(plain, '', same)).to.deep.equal([]);
      expect(await edited(`${plain}Total,,5\n`, '', 'skip_footer: 1')).to.deep.equal([]);
      const longer = 'columns: { id: int, note: string, amount: int, later: date }\nheader: false';
      expect(await edited('1,a,2\n', 'header: false', longer)).to.deep.equal([]);
    });
  });
});
