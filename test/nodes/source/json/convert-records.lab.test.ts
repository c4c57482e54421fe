import { expect } from 'chai';
import { loadFiles } from '../../../../src/nodes/source/landing/load-files.js';
import { Sandbox } from '../../../support/sandbox.js';
import { load, run } from '../lab.js';
import { byOpenpyxl } from '../workbook/workbooks.js';

const SOURCE = `
columns:
  id: { type: bigint, required: true }
  note: string
  amount: 'decimal(25,3)'
  day: date
  city: { type: string, path: ship.address.city }
  fee: { type: 'decimal(20,2)', path: ship.fee }
  tags: array<string>
  items: 'array<struct<sku_code:string,units:int,price:decimal(20,2),due:date>>'
  counts: 'map<int,boolean>'
decimal_mark: ','
max_rejects: 1
`;
const REJECTS = {
  '{"id":20,"amount":"much"}': 'amount is not a valid decimal(25,3)',
  '{"id":21,"tags":"one"}': 'tags is not a valid array<string>',
  '{"id":22,"items":[{"units":1.5}]}': 'items is not a valid',
  '{"id":23,"items":[7]}': 'items is not a valid',
  '{"id":24,"counts":{"1":true,"01":false}}': 'counts is not a valid map<int,boolean>',
  '{"id":25,"counts":{"x":true}}': 'counts is not a valid map<int,boolean>',
  '{"id":26,"ship":{"fee":1.2345}}': 'fee is not a valid decimal(20,2)',
  '{"note":"no id"}': 'id is missing',
  '{"id":27,}': 'it is not a valid JSON object',
  '[28]': 'it is not a valid JSON object',
  '{"id":29,"note":"cu': 'the last line is cut off',
};
const LINES = [
  String.raw`{"id":9007199254740993,"note":" a\n\"é\" \ud83d\ude00 ","amount":1234567890123456789.125}`,
  '{"id":1,"note":"","amount":1.234,"day":"2024-02-29"}',
  '{"ID":"2","note":"NULL","amount":"1.234","day":null}',
  '{"id":3,"note":{"a": [1.50, "x"]},"ship":{"Address":{"city":"Oslo"},"fee":12345678901234567.25}}',
  '{"id":4,"tags":["a",null,"",1.10,{"b":2.50}],"counts":{"1":true,"2":null},"ship":null}',
  '{"id":5,"tags":[],"items":[{"skuCode":"007","units":2,"price":12345678901234567.89,"due":"2024-01-31","x":1},null,{"units":NaN}]}',
  ...Object.keys(REJECTS),
];

describe('converting JSON and workbooks', () => {
  let sandbox: Sandbox;
  let loaded: Awaited<ReturnType<typeof loadFiles>>;
  const valuesOf = async (sql: string, ids: string) =>
    (await sandbox.query(`select string(${sql}) as v from shop.orders where id in (${ids}) order by id`)).map(
      ({ v }) => v,
    );

  before(async function () {
    this.timeout(400_000);
    sandbox = new Sandbox({
      'hql/shop/orders.source.yaml': SOURCE,
      'in/a.jsonl': LINES.join('\n'),
      'in/b.json': JSON.stringify([{ note: 'array', id: 6 }], null, 2),
      'in/c.csv': 'id,city,tags\n7,Rome,"[""x""]"\n',
      'in/d.xlsx': byOpenpyxl(`book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
for row in [['id', 'note', 'amount', 'day'], [8, 1.234, 1.234, 43889], [9, 'two\\nlines', '1.234', 43890], [10, None, None, date(2020, 1, 2)]]: sheet.append(row)`),
      'in/manifest.json': '{"id": "export-1", "files": 4}',
      'in/codes.xlsx': byOpenpyxl("sheet.append(['code', 'note'])\nsheet.append(['a', 'b'])"),
    });
    loaded = await loadFiles(await sandbox.warehouse(), 'shop.orders', [sandbox.path('in')]);
    await run(sandbox);
  });
  after(() => sandbox.destroy());

  it('loads the tables of a folder in all their formats, and lists the rest', () => {
    expect(loaded.files.map(({ status }) => status)).to.deep.equal(Array(4).fill('landed'));
    expect(loaded.passedOver?.map(({ file }) => file.replace(/.*\//, '')).sort()).to.deep.equal([
      'codes.xlsx',
      'manifest.json',
    ]);
  });

  it('keeps strings as they are, and all the digits of numbers', async () => {
    expect(await valuesOf('note', '1, 2, 3, 4, 6, 8, 9, 9007199254740993')).to.deep.equal([
      '',
      'NULL',
      '{"a":[1.50,"x"]}',
      null,
      'array',
      '1.234',
      'two\nlines',
      ' a\n"é" 😀 ',
    ]);
    expect(await valuesOf('amount', '9007199254740993')).to.deep.equal(['1234567890123456789.125']);
  });

  it("applies the source's decimal mark to text, and never to a number", async () => {
    expect(await valuesOf('amount', '1, 2, 8, 9')).to.deep.equal(['1.234', '1234.000', '1.234', '1234.000']);
  });

  it("counts day numbers from the workbook's own epoch", async () => {
    expect(await valuesOf('day', '1, 2, 8, 10')).to.deep.equal([
      '2024-02-29',
      null,
      '2024-02-29',
      '2020-01-02',
    ]);
  });

  it('follows a path, and takes the column by its name from a flat file', async () => {
    expect(await valuesOf('city', '3, 4, 7')).to.deep.equal(['Oslo', null, 'Rome']);
    expect(await valuesOf('fee', '3')).to.deep.equal(['12345678901234567.25']);
  });

  it('reads arrays, structs and maps', async () => {
    expect(await valuesOf('to_json(tags)', '3, 4, 5, 7')).to.deep.equal([
      null,
      String.raw`["a",null,"","1.10","{\"b\":2.50}"]`,
      '[]',
      '["x"]',
    ]);
    expect(await valuesOf('to_json(items)', '5')).to.deep.equal([
      '[{"sku_code":"007","units":2,"price":12345678901234567.89,"due":"2024-01-31"},null,{}]',
    ]);
    expect(await valuesOf('to_json(counts)', '4')).to.deep.equal(['{"1":true,"2":null}']);
  });

  it('rejects each other record with its reason and its text', async () => {
    const rejects = await sandbox.query('select raw, reason from shop.orders_rejects');
    expect(rejects.map(({ raw }) => raw)).to.have.members(Object.keys(REJECTS));
    const reasons = new Map(rejects.map(({ raw, reason }) => [raw, reason]));
    for (const [raw, reason] of Object.entries(REJECTS)) expect(reasons.get(raw)).to.contain(reason);
  });
});

describe('converting flat JSON', () => {
  const yaml = (zone: string) =>
    `columns: { id: int, note: string, at: timestamp }\nspark: { spark.sql.session.timeZone: ${zone} }\n`;
  const sandbox = new Sandbox({
    'hql/d/utc.source.yaml': yaml('UTC'),
    'hql/d/tokyo.source.yaml': yaml('Asia/Tokyo'),
  });
  after(() => sandbox.destroy());

  it("undoes escapes, and reads a time in its own zone, or else in the session's", async () => {
    const lines = String.raw`{"id":1,"note":"a\/\u00e9\"","at":"2024-02-29T12:00:00.5Z"}
{"note":{"k":"\""},"id":2,"at":"2024-02-29T12:00:00"}
{"id":3,"at":"2024-02-29T12:00:00+01:00"}
`;
    for (const name of ['d.utc', 'd.tokyo']) await load(sandbox, name, { 'a.jsonl': lines });
    await run(sandbox);
    const rows = await sandbox.query(
      'select u.note, string(u.at) as utc, string(t.at) as tokyo from d.utc u join d.tokyo t using (id) order by id',
    );
    expect(rows.map(Object.values)).to.deep.equal([
      ['a/é"', '2024-02-29 12:00:00.5', '2024-02-29 12:00:00.5'],
      [String.raw`{"k":"\""}`, '2024-02-29 12:00:00', '2024-02-29 03:00:00'],
      [null, '2024-02-29 11:00:00', '2024-02-29 11:00:00'],
    ]);
  });
});
