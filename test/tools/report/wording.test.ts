import { expect } from 'chai';
import { datasetOf } from '../../../src/tools/report/dataset.js';
import { formatValue } from '../../../src/tools/report/format-value.js';
import { jsonScript, markup } from '../../../src/tools/report/markup.js';
import { fillTemplate, fillWording } from '../../../src/tools/report/wording.js';

describe('the wording of a report', () => {
  const data = datasetOf([
    { name: '**<b>x</b>** {fare}', fare: 1234.5, yes: true, no: false, none: null, zero: 0 },
  ]);

  it("takes a placeholder's format, or else its column's", () => {
    const { text } = fillTemplate('{fare} or {fare:.0f}, {{fare}}', data, { fare: { format: '$,.2f' } });
    expect(text).to.equal('$1,234.50 or 1235, {fare}');
  });

  it("marks up the author's words and never a value", () => {
    expect(fillTemplate('**{name}** and `a<b`', data, {}).markup.html).to.equal(
      '<strong>**&#60;b&#62;x&#60;/b&#62;** {fare}</strong> and <code>a&#60;b</code>',
    );
  });

  it('keeps a sign on the line of its figure', () => {
    expect(fillTemplate('{n:$.0f}', datasetOf([{ n: -5 }]), {}).markup.html).to.equal(
      '<span class="signed">−$5</span>',
    );
  });

  it('sends no escape sequence from the data to a terminal', () => {
    expect(fillTemplate('{name}', datasetOf([{ name: 'a\u001b[2J\r\nb' }]), {}).text).to.equal('a [2J b');
  });

  it('takes only false and NULL as not set', () => {
    const wording = ['yes', 'no', 'none', 'zero'].flatMap((name) => [
      { say: `+${name}`, when: [name], unless: [] },
      { say: `-${name}`, when: [], unless: [name] },
    ]);
    expect(fillWording(wording, data, {}).text).to.equal('+yes -no -none +zero');
  });

  it('suggests the column that was meant', () => {
    expect(() => fillTemplate('{fair}', data, {})).to.throw(
      'There is no column `fair`. Did you mean `fare`?',
    );
  });
});

describe('a value in a report', () => {
  const cases = [
    [9007199254740993n, 'bigint', 'n', '9,007,199,254,740,993'],
    ['-12345678901234567890.10', 'decimal(22,2)', 'n', '−12,345,678,901,234,567,890.10'],
    [2021, 'int', 'year', '2021'],
    [202110001n, 'bigint', 'itin_id', '202110001'],
    [0.123456, 'double', 'n', '0.1235'],
    [1234.567, 'double', 'n', '1,234.57'],
    [0, 'int', 'n', '0'],
    ['007', 'string', 'n', '007'],
    [false, 'boolean', 'n', 'No'],
    [null, 'int', 'n', '–'],
  ] as const;
  for (const [value, type, name, text] of cases) {
    it(`reads ${text} for the ${type} ${String(value)}`, () => {
      expect(formatValue(value, { name, type })).to.equal(text);
    });
  }

  it('cannot leave an attribute or a script', () => {
    expect(markup`<a title="${`"'><&`}">`.html).to.equal('<a title="&#34;&#39;&#62;&#60;&#38;">');
    const json = jsonScript(['</script><!--']).html.replace(/^<script[^>]*>|<\/script>$/g, '');
    expect(json).to.not.include('<');
    expect(JSON.parse(json)).to.deep.equal(['</script><!--']);
  });
});
