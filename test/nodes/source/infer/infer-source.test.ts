import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import fc from 'fast-check';
import { inferSource } from '../../../../src/nodes/source/infer/infer-source.js';
import { columnMatcher } from '../../../../src/nodes/source/sniff/match-columns.js';
import { tries } from '../../../support/breadth.js';
import { failureOf } from '../../../support/failure.js';
import { land, repeat, sourceOf } from '../orders.js';
import { zipOf } from '../read/archives.js';
import { byOpenpyxl } from '../workbook/workbooks.js';

describe('inferring a source', function () {
  this.timeout(300_000);
  let root: string;
  before(() => void (root = mkdtempSync(join(tmpdir(), 'farehouse-test-'))));
  after(() => rmSync(root, { recursive: true }));

  async function inferFrom(files: Record<string, string | Buffer>, place?: string) {
    const projectDir = mkdtempSync(join(root, 'p'));
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(projectDir, name)), { recursive: true });
      writeFileSync(join(projectDir, name), content);
    }
    const options = { projectDir, signal: new AbortController().signal };
    const { path, columns, notes } = await inferSource(
      'shop.orders',
      [place ?? join(projectDir, 'in')],
      options,
    );
    const yaml = readFileSync(join(projectDir, path), 'utf8');
    return { yaml, notes, source: sourceOf(yaml), types: columns.map(({ name, type }) => `${name} ${type}`) };
  }

  /** What is inferred, and how many rows a load with it then finds. */
  async function infer(content: string) {
    const inferred = await inferFrom({ 'in/data': content });
    return { ...inferred, rows: (await land(content, { source: inferred.source })).part.lines };
  }

  it('gives each column the narrowest type that is safe', async () => {
    const columns: Record<string, [values: string[], expected: string]> = {
      'Order ID': [['1', '2'], 'order_id bigint'],
      units: [['3', 'NA'], 'units int'],
      views: [['3', '20000000'], 'views bigint'],
      branch: [['12', '007'], 'branch string'],
      ZIP: [['90210', '10001'], 'zip string'],
      card: [['12345678901234567890123', '1'], 'card string'],
      unitPrice: [['10', '12'], 'unit_price decimal(18,2)'],
      'Net Amount': [['248.60000000000002', '1.5'], 'net_amount decimal(18,2)'],
      owed: [['$1,200.50', '$3'], 'owed decimal(18,2)'],
      Größe: [['1.5', '2.25'], 'grosse double'],
      'Tax %': [['0.5', '1e-3'], 'tax_pct double'],
      paid: [['TRUE', 'false'], 'paid boolean'],
      country: [['NO', 'NO'], 'country string'],
      born: [['25-Apr-1990', '1990-04-26'], 'born date'],
      seen: [['2024-01-01', '2024-01-01T10:00:00Z'], 'seen timestamp'],
      due: [['2024-02-30', '2024-01-01'], 'due string'],
      version: [['1.2.10', '1.3.11'], 'version string'],
      '2nd': [['', ''], 'n_2nd string'],
    };
    const rows = [0, 1].map((at) => Object.values(columns).map(([values]) => `"${values[at]}"`));
    const { types } = await infer([Object.keys(columns), ...rows].join('\n'));
    expect(types).to.deep.equal(Object.values(columns).map(([, expected]) => expected));
  });

  it('leaves more room when it has seen only the beginning, and reads no further', async () => {
    const { types, yaml } = await inferFrom({
      'in/a.csv': `n,text\n${repeat(100_000, () => `1,${'x'.repeat(100)}`)}oops,x\n`,
    });
    expect(types[0]).to.equal('n bigint');
    expect(yaml).to.contain('a sample of');
  });

  it('says in a comment where the sample is ambiguous', async () => {
    const unclear = await infer('day,n\n01/02/2024,"1,234"\n');
    expect(unclear.yaml).to.match(
      /# A guess.*\ndecimal_mark: \.\n# A guess.*01\/02\/2024.*\nslash_dates: month_first/,
    );
    const clear = await infer('day;n\n01/02/2024;1,5\n13/02/2024;1.200\n');
    expect(clear.yaml).not.to.contain('guess');
    expect(clear.source).to.include({ slash_dates: 'day_first', decimal_mark: ',' });
    expect(clear.types).to.deep.equal(['day date', 'n double']);
  });

  const SHAPES: Record<string, [text: string, types: string[]]> = {
    'titles, units and a total': [
      'Sales\nAs of:,2024-05-01\n\nitem,weight,n\n,kg,\na,1,2\nb,3,4\nc,1,1\nTotal,5,7\n',
      ['item string', 'weight int', 'n int'],
    ],
    'an index and a trailing separator': [',a,\n0,x,\n1,y,\n2,z,\n', ['a string']],
    'years for names': ['land,2023,2024\na,1,2\nb,3,4\nc,5,6\n', ['land string', 'n_2023 int', 'n_2024 int']],
    'only text': [
      'name|town\nAnn|Oslo, Norway\nBo|Rome, Italy\nCy|Bern, CH\n',
      ['name string', 'town string'],
    ],
    'one column': ['name\nAnn\nBo\nCy\n', ['name string']],
    'one column with decimal commas': ['weight\n1,5\n2,5\n3,25\n', ['weight double']],
    'no header': ['1,a\n2,b\n3,c\n', ['column_1 int', 'column_2 string']],
    "Hive's separator": ['a\x01\\N\nb\x012\nc\x013\n', ['column_1 string', 'column_2 int']],
    'the escapes of a dump': ['1\t"a\\\tb\n2\t\\N\n3\tc\n', ['column_1 int', 'column_2 string']],
  };
  for (const [name, [text, types]] of Object.entries(SHAPES))
    it(`finds the table in a file with ${name}`, async () =>
      expect(await infer(text)).to.deep.include({ types, rows: 3 }));

  it('gives any headers columns that read each of them', async () => {
    const header = fc
      .string({ unit: fc.constantFrom(..."aAb2 _-.%$#é名:'`{\n"), maxLength: 4 })
      .map((name) => name.trim());
    await fc.assert(
      fc.asyncProperty(fc.array(header, { maxLength: 6 }), async (others) => {
        const names = [
          'first',
          'second',
          'third',
          ...others.filter((name) => !/^[-$ ]*\.?\d/.test(name)),
          'x',
          'y',
          'z',
          'w',
        ];
        const quoted = names.map((name) => `"${name}"`);
        const { source } = await infer([quoted, names.map((_, at) => `v${at}`)].join('\n'));
        const { fields } = columnMatcher(source)(names);
        expect(source.columns.map((column) => fields.get(column))).to.deep.equal([...names.keys()]);
      }),
      { seed: 31, numRuns: tries(150) },
    );
  });

  it('gives JSON nested types, and keeps quoted digits as text', async () => {
    const { types } =
      await infer(`{"userId":9007199254740993,"pin":"12","at":"2024-01-01","who":{"first name":"A"},"by":{"2024":1},"any":1}
{"user_id":2,"who":{"age":3},"items":[{"price":1.5}],"any":[],"huge":123456789012345678901}`);
    expect(types).to.deep.equal([
      'user_id bigint',
      'pin string',
      'at date',
      'who struct<first_name:string,age:int>',
      'by map<string,int>',
      'any string',
      'items array<struct<price:decimal(18,2)>>',
      'huge decimal(38,0)',
    ]);
  });

  it('takes the table of a workbook, and not its cover', async () => {
    const book = byOpenpyxl(`sheet.append(['Report'])
data = book.create_sheet('Data')
for row in [['Orders'], [], ['Day', 'Price', 'Weight'], [date(2024, 1, 2), 9.5, 1.234], [date(2024, 1, 3), 3, 2]]: data.append(row)`);
    const { types, source } = await inferFrom({ 'in/a.xlsx': book });
    expect(types).to.deep.equal(['day date', 'price decimal(18,2)', 'weight double']);
    expect(source.sheet).to.equal('Data');
  });

  it('joins the files of one table, with the values in their folders, and leaves out the others', async () => {
    const { types, notes, source } = await inferFrom({
      'in/year=2023/a.csv.gz': gzipSync('Name,N\na,1\nb,2\nc,3\n'),
      'in/year=2024/b.zip': zipOf({ 'b.jsonl': '{"name":"c","n":1.5,"new":true}' }),
      'in/manifest.json': '{"name":"export","files":2}',
    });
    expect(types).to.deep.equal(['name string', 'n double', 'year int', 'new boolean']);
    expect(source.columns[2].from_path).to.equal(true);
    expect(notes.join()).to.contain('manifest.json');
  });

  it('has the archives beside the text of a zip loaded too, if they hold the same table', async () => {
    const isMixed = async (inner: string) =>
      (
        await inferFrom({
          'in/a.zip': zipOf({ 'a.csv': 'name,n\na,1\nb,2\n', 'b.zip': zipOf({ 'b.csv': inner }) }),
        })
      ).source.mixed_archives;
    expect([await isMixed('name,n\nc,3\n'), await isMixed('code,label\n1,x\n')]).to.deep.equal([
      true,
      undefined,
    ]);
  });

  it('reads a URL', async () => {
    const server = createServer((_, response) => response.end('a,b\n1,x\n'));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/a.csv?token=hush`;
    const { types, yaml } = await inferFrom({}, url).finally(() => server.close());
    expect(types).to.deep.equal(['a int', 'b string']);
    expect(yaml).not.to.contain('hush');
  });

  it('never takes the name of a node that exists', async () => {
    for (const file of ['hql/shop/orders.source.yaml', 'hql/shop/orders.hql'])
      expect((await failureOf(inferFrom({ 'in/a.csv': 'a\n1\n', [file]: '' }))).message).to.contain(
        `${file} already exists`,
      );
  });
});
