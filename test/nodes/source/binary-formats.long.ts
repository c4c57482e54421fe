import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { readBinarySchema } from '../../../src/nodes/source/binary/read-schema.js';
import { quoteString } from '../../../src/sql/quote.js';
import { needsSampleData, sampleFile } from '../../support/sample-data.js';
import { Sandbox } from '../../support/sandbox.js';
import { runWriter } from '../../support/writers.js';
import { load, run } from './lab.js';
import { chunked } from './orders.js';

const FILES = {
  alltypes: 'alltypes_plain.parquet',
  delta: 'delta_encoding_optional_column.parquet',
  fixed: 'fixed_length_decimal.parquet',
  maps: 'nested_maps.snappy.parquet',
  nested: 'TestOrcFile.test1.orc',
  weather: 'weather.avro',
};

const read = (name: string) => readFileSync(sampleFile('formats', name));
const jsonLines = (text: Buffer) =>
  String(text)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** The rows of a table as JSON has them, with their NULLs. */
async function rowsOf(sandbox: Sandbox, table: string) {
  const options = `map('ignoreNullFields', 'false', 'timestampFormat', 'yyyy-MM-dd HH:mm:ss')`;
  const rows = await sandbox.query(`select to_json(struct(*), ${options}) as json from ${table}`);
  return rows.map(({ json }) => JSON.parse(String(json)));
}

function readByArrow(name: string) {
  const script = `import base64, json, pyarrow.parquet
def plain(value):
    if isinstance(value, bytes): return base64.b64encode(value).decode()
    return str(value) if hasattr(value, 'hour') else float(value)
for row in pyarrow.parquet.read_table(${JSON.stringify(sampleFile('formats', name))}).to_pylist(maps_as_pydicts='strict'):
    if 'float_col' in row: row['float_col'] = round(row['float_col'], 6)
    print(json.dumps(row, default=plain))`;
  return jsonLines(runWriter(script));
}

describe("the formats' own test files", () => {
  needsSampleData();
  let sandbox: Sandbox;

  before(async () => {
    sandbox = new Sandbox({
      'hql/own/decimals.source.yaml': "columns: { amount: 'decimal(9,4)' }\nheader: false",
    });
    for (const [name, file] of Object.entries(FILES)) {
      const { columns } = await readBinarySchema(chunked(read(file)));
      const types = Object.fromEntries(columns.map((column) => [column.name, column.type]));
      sandbox.write({ [`hql/own/${name}.source.yaml`]: JSON.stringify({ columns: types }) });
    }
    for (const [name, file] of Object.entries({ ...FILES, decimals: 'decimal.orc' }))
      await load(sandbox, `own.${name}`, { [file]: read(file) });
    expect((await run(sandbox)).ok).to.equal(true);
  });
  after(() => sandbox?.destroy());

  for (const name of ['alltypes', 'fixed', 'maps'] as const) {
    it(`gives the rows that Arrow reads in ${FILES[name]}`, async () => {
      expect(await rowsOf(sandbox, `own.${name}`)).to.have.deep.members(readByArrow(FILES[name]));
    });
  }

  it('gives the expected rows of Parquet in delta encoding', async () => {
    const rows = (await rowsOf(sandbox, 'own.delta')).map((row) =>
      Object.values(row).map((value) => String(value ?? '')),
    );
    expect(rows).to.have.deep.members(parse(read('delta_encoding_optional_column_expect.csv')).slice(1));
  });

  it('gives the expected rows of nested ORC', async () => {
    const expected = jsonLines(gunzipSync(read('TestOrcFile.test1.jsn.gz'))).map((row) => ({
      ...row,
      bytes1: Buffer.from(row.bytes1).toString('base64'),
      map: Object.fromEntries(row.map.map(({ key, value }: { key: string; value: unknown }) => [key, value])),
    }));
    expect(await rowsOf(sandbox, 'own.nested')).to.have.deep.members(expected);
  });

  it('gives the expected decimals of ORC that has no names, and rejects those with a digit too many', async () => {
    const expected = jsonLines(gunzipSync(read('decimal.jsn.gz'))).map(({ _col0 }) => _col0);
    const rejects = await sandbox.query('select double(value) as amount from own.decimals_rejects');
    const rows = await rowsOf(sandbox, 'own.decimals');
    expect([...rows, ...rejects].map(({ amount }) => amount).sort()).to.deep.equal(expected.sort());
    expect(rejects).to.have.length(expected.filter((amount) => /\.\d{5}/.test(String(amount))).length);
  });

  it('gives the expected rows of Avro', async () => {
    expect(await rowsOf(sandbox, 'own.weather')).to.have.deep.members(jsonLines(read('weather.json')));
  });
});

describe('binary files that Spark wrote', () => {
  let sandbox: Sandbox;
  before(() => {
    sandbox = new Sandbox({
      'hql/own/old.source.yaml': 'columns: { writer: string, day: date, at: timestamp, wall: timestamp }',
      'hql/own/lzo.source.yaml': 'columns: { id: bigint, repeated_name_39: string }',
    });
  });
  after(() => sandbox?.destroy());

  it('may be ORC in LZO', async () => {
    const warehouse = await sandbox.warehouse();
    const dir = `${warehouse.namespace.root}/written/lzo`;
    const columns = Array.from({ length: 40 }, (_, at) => `concat('text ', id) as repeated_name_${at}`);
    await warehouse.sql().execute(
      `insert overwrite directory ${quoteString(warehouse.uri(dir))} using orc options (compression 'lzo')
       select id, ${columns.join(', ')} from range(0, 1000, 1, 1)`,
    );
    const { name } = (await warehouse.hdfs.list(dir)).find(({ length }) => length > 0)!;
    expect(name).to.include('.lzo.orc');
    await load(sandbox, 'own.lzo', { [name]: (await warehouse.hdfs.read(`${dir}/${name}`))! });
    await run(sandbox, { select: ['own.lzo'] });
    expect(
      await sandbox.query(
        "select int(sum(id)) as total from own.lzo where repeated_name_39 = concat('text ', id)",
      ),
    ).to.deep.equal([{ total: 499_500 }]);
  });

  it('keep days before 1582, in whichever calendar they were written', async () => {
    const warehouse = await sandbox.warehouse();
    const writers = ['parquet LEGACY', 'parquet CORRECTED', 'avro LEGACY', 'avro CORRECTED', 'orc LEGACY'];
    for (const [at, writer] of writers.entries()) {
      const [format, mode] = writer.split(' ');
      const settings = ['parquet.datetime', 'parquet.int96', 'avro.datetime'];
      const spark = Object.fromEntries(settings.map((name) => [`spark.sql.${name}RebaseModeInWrite`, mode]));
      const dir = `${warehouse.namespace.root}/written/${at}`;
      await warehouse.sql({ spark }).execute(
        `insert overwrite directory ${quoteString(warehouse.uri(dir))} using ${format}
         select '${writer}' as writer, date '1200-03-01' as day, timestamp '1200-03-01 01:02:03' as at,
           timestamp_ntz '2024-01-02 03:04:05' as wall`,
      );
      const file = (await warehouse.hdfs.list(dir)).find(({ length }) => length > 0)!;
      await load(sandbox, 'own.old', { [file.name]: (await warehouse.hdfs.read(`${dir}/${file.name}`))! });
    }
    await run(sandbox);
    expect(await rowsOf(sandbox, 'own.old')).to.have.deep.members(
      writers.map((writer) => ({
        writer,
        day: '1200-03-01',
        at: '1200-03-01 01:02:03',
        wall: '2024-01-02 03:04:05',
      })),
    );
  });
});
