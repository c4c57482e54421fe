import { expect } from 'chai';
import { land, repeat, sourceOf } from '../orders.js';

const COLUMNS = "columns: { shop: string, sold: 'decimal(12,2)', day: date }\n";
const HEADER = 'shop,sold,day\n';
const ROWS = ['Quay,7.25,2024-03-01', 'Mill,"1,000.50",2024-03-02', 'Dock,(2.75),2024-03-03'];
const BODY = `${ROWS.join('\n')}\n`;

async function read(text: string, keys = '', size = 1 << 16) {
  const { lines, part, notes } = await land(text, { source: sourceOf(COLUMNS + keys), size });
  expect(part.lines + part.skipped, 'every line is accounted for').to.equal(
    text.replace(/\n$/, '').split('\n').length,
  );
  return { lines, notes: notes.join(' ') };
}

describe('lines around a table', () => {
  const footers = [
    'Grand Total,"1,005.00",\n',
    '合計,1005,',
    '\n(3 rows affected)\n\nCompletion time: 2024-03-04T10:00:00\n',
    '-----,-----,-----\n3 rows selected (0.1 seconds)\n',
    ',,\nTotal,1005.00,\n,,\n,,\n\n',
    '\nSource: the tills\nPrinted on 4 March\n',
  ];
  for (const footer of footers) {
    it(`skips the footer ${JSON.stringify(footer)}, and says so`, async () => {
      for (const size of [5, 1 << 16]) {
        const { lines, notes } = await read(HEADER + BODY + footer, '', size);
        expect(lines.filter((line) => line !== ',,')).to.deep.equal(ROWS);
        expect(notes).to.match(/Skipped a footer of \d line/);
      }
    });
  }

  it('keeps a last row called Total that is not the sum, and names the key', async () => {
    const { lines, notes } = await read(`${HEADER}${BODY}Total,12.00,2024-03-04\n`);
    expect(lines).to.have.length(4);
    expect(notes).to.match(/`Total,12.00,2024-03-04` is read as a row.*`skip_footer`/);
  });

  it('skips exactly the declared number of lines, in a file of any size', async () => {
    expect((await read(`${HEADER}${BODY}Total,1005.00,\n`, 'skip_footer: 0')).lines).to.have.length(4);
    expect((await read(`${HEADER}${BODY}\nEND,1,\n\n`, 'skip_footer: 2')).lines).to.deep.equal(ROWS);
    expect((await read(HEADER + BODY, 'skip_footer: 9')).lines).to.deep.equal([]);
    const large = await read(
      `${HEADER}${repeat(60_000, (at) => `s${at},1,2024-01-01`)}a\nb\nc`,
      'skip_footer: 3',
    );
    expect([large.lines.length, large.lines.at(-1)]).to.deep.equal([60_000, 's59999,1,2024-01-01']);
  });

  it('skips units or a ruler under the header, but no row that is merely wrong', async () => {
    for (const line of [',EUR,', ',(in thousands),YYYY-MM-DD', ',€/kg,', '----,----,----'])
      expect((await read(`${HEADER}${line}\n${BODY}`)).lines, line).to.deep.equal(ROWS);
    for (const line of ['Pier,EUR,', ',oops,', ',(5),', ',NA,'])
      expect((await read(`${HEADER}${line}\n${BODY}`)).lines, line).to.deep.equal([line, ...ROWS]);
  });
});
