import { expect } from 'chai';
import { Sandbox } from '../../../../support/sandbox.js';
import { load, published, run } from '../../lab.js';
import { ORDERS } from '../../orders.js';
import { expectRoundTrip } from '../../round-trip.js';

const REJECT = Symbol('reject');
/** A column, and what each of its spellings must become. */
const SPELLINGS: Record<string, [string, string | null | typeof REJECT][]> = {
  units: [
    ['1.00', '1'],
    ['0619', '619'],
    ['="0619"', '619'],
    ['1e+05', '100000'],
    ['1,234', '1234'],
    ['12,34,567', '1234567'],
    ['−5', '-5'],
    ['(5)', '-5'],
    ['5-', '-5'],
    ['\u00a07 ', '7'],
    ['NA', null],
    ['None', null],
    ['#N/A', null],
    ['291.91', REJECT],
    ['1.5.00', REJECT],
    ['202213852348', REJECT],
    ['12d', REJECT],
    ['1,2', REJECT],
    ['#VALUE!', REJECT],
    ['1e-20', REJECT],
  ],
  amount: [
    ['248.6', '248.60'],
    ['248.60000000000002', '248.60'],
    ['$1,028.61', '1028.61'],
    ['9.4326e+02', '943.26'],
    ['.5', '0.50'],
    ['－１，２３４．５', '-1234.50'],
    ['￥980\u3000', '980.00'],
    ['1.239', REJECT],
    ['12345678901.00', REJECT],
    ['Infinity', REJECT],
    ['1 2', REJECT],
  ],
  weight: [
    ['1.5e-3', '0.0015'],
    ['-inf', '-Infinity'],
    ['NaN', null],
    ['1e999', REJECT],
    ['12d', REJECT],
    ['0x1p3', REJECT],
  ],
  paid: [
    ['1.00', 'true'],
    ['F', 'false'],
    ['Vrai', 'true'],
    ['2', REJECT],
    ['maybe', REJECT],
  ],
  day: [
    ['2022-4-6', '2022-04-06'],
    ['4/25/2022 12:00:00 AM', '2022-04-25'],
    ['Monday, April 25, 2022', '2022-04-25'],
    ['25. März 2022', '2022-03-25'],
    ['2022年4月6日', '2022-04-06'],
    ['２０２２／４／６', '2022-04-06'],
    ['25APR2022', '2022-04-25'],
    ['2022-04-06T00:00:00.000Z', '2022-04-06'],
    ['0001-01-01', '0001-01-01'],
    ['2022', REJECT],
    ['2022-02-30', REJECT],
    ['2022-04-06 13:45', REJECT],
    ['2022-04-06 later', REJECT],
    ['44667', REJECT],
    ['25 Foo 2022', REJECT],
  ],
  seen: [
    ['2022-04-06 13:45:10', '2022-04-06 13:45:10'],
    ['2022-04-06T13:45:10.5-04:00', '2022-04-06 17:45:10.5'],
    ['2022-04-06 13:45+0100', '2022-04-06 12:45:00'],
    ['4/25/2022 1:05 PM', '2022-04-25 13:05:00'],
    ['25.04.2022', '2022-04-25 00:00:00'],
    ['2022-04-06 25:00:00', REJECT],
    ['2022-04-06 soon', REJECT],
  ],
  wait: [
    ['PT2H29M', '149'],
    ['PT2H', '120'],
    ['PT58M', '58'],
    ['P1DT6H58M', '1858'],
    ['P1D', '1440'],
    ['1.06:58:00', '1858'],
    ['30:58:00', '1858'],
    ['1 day, 6:58:00', '1858'],
    ['2:29:00 PM', '869'],
    ['0.103472222', '149'],
    ['149.0', '149'],
    ['PT90S', REJECT],
    ['PT', REJECT],
    ['2:75', REJECT],
    ['2.5', REJECT],
  ],
  note: [
    ['NA', 'NA'],
    ['None', 'None'],
    ['NULL', null],
    [' a ', 'a'],
    ["it's ${x} \\n", "it's ${x} \\n"],
  ],
};

describe('converting text to rows', () => {
  it('gives back generated rows, in whichever forms they were saved', () => expectRoundTrip(1, 8));

  it('reads each spelling as its value, and rejects what does not fit with its file, reason and text', async () => {
    const columns = Object.keys(SPELLINGS);
    const cases = columns.flatMap((column) =>
      SPELLINGS[column].map(([text, expected]) => ({ column, text, expected })),
    );
    const lines = cases.map(({ column, text }, id) =>
      [id, ...columns.map((other) => (other === column ? `"${text.replaceAll('"', '""')}"` : ''))].join(','),
    );
    const faulty = {
      ',1,,,,,,,': 'id is missing',
      '2.02214E+11,,,,,,,,': "id has lost digits to a spreadsheet's scientific notation",
      '900,1,,,,,,': 'it does not have the 9 fields of the header, or a quote is not closed',
      '901,1,,,,,,,a,b': 'it does not have the 9 fields of the header, or a quote is not closed',
      '902,1,,,,,,,"open': 'it does not have the 9 fields of the header, or a quote is not closed',
      '903,x,,,,,,,"two\nlines"': 'units is not a valid int',
      '904,13,,,,,,,': 'it breaks the rule lucky',
      '905,1,2': 'the last line is cut off',
    };
    const sandbox = new Sandbox({
      'hql/shop/orders.source.yaml': `${ORDERS}max_rejects: 1\nrules: { lucky: units <> 13 }`,
    });
    try {
      await load(sandbox, 'shop.orders', {
        "o'dd.csv": [`id,${columns}`, ...lines, ...Object.keys(faulty)].join('\n'),
      });
      const { nodes } = await run(sandbox);
      const rows = await sandbox.query(
        `select int(id) id, ${columns.map((column) => `string(${column}) ${column}`)} from shop.orders`,
      );
      const rejects = await sandbox.query('select * from shop.orders_rejects');

      const outcome = ({ column, text }: (typeof cases)[number], id: number) => {
        const reject = rejects.find(({ raw }) => raw === lines[id]);
        if (!reject) return rows.find((row) => row.id === id)?.[column];
        expect(reject).to.include({ file: "in/o'dd.csv", value: text });
        expect(reject.reason).to.match(new RegExp(`^${column} is not a valid`));
        return REJECT;
      };
      const wrong = cases
        .map((each, id) => ({ ...each, found: outcome(each, id) }))
        .filter(({ found, expected }) => found !== expected);
      expect(wrong.map(({ column, text, found }) => `${column} ${text}: ${String(found)}`)).to.deep.equal([]);
      expect(
        Object.fromEntries(
          rejects.filter(({ raw }) => String(raw) in faulty).map(({ raw, reason }) => [raw, reason]),
        ),
      ).to.deep.equal(faulty);

      const total = 1 + lines.length + Object.keys(faulty).length;
      expect(rows.length + rejects.length + 1).to.equal(total);
      expect(nodes['shop.orders'].message).to.equal(
        `${total} lines in 1 file = ${rows.length} rows + ${rejects.length} rejects + 1 skipped (headers, blanks)`,
      );
    } finally {
      await sandbox.destroy();
    }
  });

  it('skips repeated headers and blank rows in a table of text, and holds back a file whose columns change', async () => {
    const sandbox = new Sandbox({
      'hql/shop/codes.source.yaml': 'columns: { code: string, name: string }\noverlap: ignore',
    });
    try {
      await load(sandbox, 'shop.codes', {
        'pasted.csv': 'code,name\nNA,Namibia\n,\n"",""\n|,;\n\ufeff"Code","Name"\nFR,France\n',
        'r.txt': '"code" "name"\n"1" "NA" "the \\"other\\" one"\n"2" NA "none"\n',
        'swapped.csv': 'code,name\nDE,Germany\nname,code\nItaly,IT\n',
      });
      await run(sandbox);
      const rows = await sandbox.query('select * from shop.codes order by name');
      expect(rows.map(Object.values)).to.deep.equal([
        ['|', ';'],
        ['FR', 'France'],
        ['NA', 'Namibia'],
        [null, 'none'],
        ['NA', 'the "other" one'],
      ]);
      const [pasted, , swapped] = (await published(sandbox, 'shop.codes')).files;
      expect(pasted).to.include({ lines: 7, rows: 3, skipped: 4 });
      expect(swapped.heldBack).to.match(/second header with other columns/);
    } finally {
      await sandbox.destroy();
    }
  });
});
