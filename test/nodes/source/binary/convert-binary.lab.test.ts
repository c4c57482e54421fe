import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import type { FileResult } from '../../../../src/nodes/source/landing/load-files.js';
import { Sandbox } from '../../../support/sandbox.js';
import { load, published, run } from '../lab.js';
import { tarOf, zipOf } from '../read/archives.js';
import { writeTables } from './tables.js';

const SOURCE = 'lake.things';
const YAML = `
columns:
  id: { type: int, required: true }
  amount: { type: 'decimal(20,2)', aliases: [Amount.USD] }
  at: timestamp
  day: date
  note: { type: string, aliases: [Free Text] }
  tags: array<int>
  city: { type: string, path: home.city }
  shard: { type: string, from_path: '^in/(.)' }
max_rejects: 1
`;

const FILES = `
old, moment = date(1500, 3, 1), datetime(2024, 2, 29, 1, 2, 3, 456789)
files['nanos.parquet'] = parquet({'id': [1, 2], 'at': pa.array([1709168523456789123, -1], pa.timestamp('ns')), 'day': [old, None]})
files['int96.parquet'] = parquet({'id': [3, 4], 'at': [moment, datetime(1500, 3, 1)]}, use_deprecated_int96_timestamps=True)
files['unsigned.parquet'] = parquet({'id': pa.array([5, 2**32 - 1], pa.uint32()), 'note': pa.array([2**64 - 1, 0], pa.uint64()), 'amount': pa.array([255, 0], pa.uint8())})
for id, precision in [(6, 5), (7, 15), (8, 30)]:
    files[f'decimal{precision}.parquet'] = parquet({'id': [id, -id], 'amount': pa.array([Decimal('-1.25'), Decimal('1.255')], pa.decimal128(precision, 3))}, store_decimal_as_integer=True)
files['names.parquet'] = parquet({'ID': [0], 'id': [9], 'Amount.USD': [248.60000000000002], 'Free Text': [' NULL '], 'alarm': [time(1)]})
files['misfits.parquet'] = parquet({
    'id': [10.0, 11.5, None, 12.0, 13.0, 14.0], 'amount': [float('nan'), 1, 1, 1, 1, 1], 'at': ['2024-02-29 01:02', None, None, None, None, None],
    'day': [datetime(2024, 1, 1)] * 3 + [moment, None, None], 'note': [b'ok', None, None, None, b'\\xff', None],
    'tags': [[1, None], None, None, None, None, [2**40]], 'home': [{'city': 'Oslo', 'zip': 1}] * 6,
}, use_byte_stream_split=['amount'], use_dictionary=False)
files['dates.orc'] = orc({'id': [15], 'day': [old], 'at': [moment], 'Amount.USD': [Decimal('7.50')], 'tags': [[7]]})
files['instant.orc'] = orc({'id': [16], 'at': [moment.replace(tzinfo=timezone.utc)]})
files['dates.avro'] = avro(
    {'id': ['int', 'long'], 'day': {'type': 'int', 'logicalType': 'date'}, 'at': {'type': 'long', 'logicalType': 'local-timestamp-micros'},
     'amount': {'type': 'bytes', 'logicalType': 'decimal', 'precision': 4, 'scale': 2}, 'note': 'null', 'home': {'type': 'map', 'values': 'string'}},
    [{'id': 17, 'day': old, 'at': 1709168523456789, 'amount': Decimal('-0.01'), 'note': None, 'home': {'city': 'Rome'}}])
codecs = [(parquet, 'none snappy gzip lz4 zstd'), (orc, 'uncompressed snappy zlib lz4 zstd')]
for write, names in codecs:
    for name in names.split(): files[f'codec-{name}.{write.__name__}'] = write({'id': [100 + len(files)] * 50}, compression=name)
for name in 'null deflate snappy bzip2 xz zstandard'.split():
    files[f'codec-{name}.avro'] = avro({'id': 'int'}, [{'id': 100 + len(files)}] * 50, codec=name)
files['empty.parquet'] = parquet({'id': pa.array([], pa.int32())})
files['zipped'] = parquet({'id': [19]})
files['other'] = parquet({'code': ['a'], 'label': ['b']})
files['brotli'] = parquet({'id': [1]}, compression='brotli')
files['time'] = parquet({'id': [1], 'at': [time(1)]})
`;

describe('Parquet, ORC and Avro files', () => {
  let sandbox: Sandbox;
  let loaded: Record<string, FileResult>;
  let rows: Record<string, unknown>[];
  const row = (id: number) => rows.find((each) => each.id === id);

  before(async () => {
    sandbox = new Sandbox({ 'hql/lake/things.source.yaml': YAML });
    const { zipped, other, brotli, time, ...tables } = writeTables(FILES);
    const files = {
      ...tables,
      'text.csv': 'id,amount\n18,1.5\n',
      'all.zip': zipOf({
        't.csv.zip': zipOf({ 't.csv': 'id\n19\n' }),
        't.parquet': zipped,
        'u.parquet': other,
      }),
      'names-again.tgz': gzipSync(tarOf({ copy: tables['names.parquet'] })),
      'cut.orc': tables['dates.orc'].subarray(0, -20),
      brotli,
      time,
    };
    const results = await load(sandbox, SOURCE, files);
    loaded = Object.fromEntries(Object.keys(files).map((name, at) => [name, results[at]]));
    await run(sandbox);
    rows = await sandbox.query(
      `select id, string(amount) as amount, string(at) as at, string(day) as day, note, string(tags) as tags, city, shard from ${SOURCE}`,
    );
  });
  after(() => sandbox?.destroy());

  it('keep their timestamps to the microsecond, however they are stored', () => {
    for (const id of [1, 3, 15, 17])
      expect(row(id), `${id}`).to.include({ at: '2024-02-29 01:02:03.456789' });
    expect(row(2)).to.include({ at: '1969-12-31 23:59:59.999999' });
  });

  it('keep their dates before 1582', () => {
    for (const id of [1, 15, 17]) expect(row(id), `${id}`).to.include({ day: '1500-03-01' });
    expect(row(4)).to.include({ at: '1500-03-01 00:00:00' });
  });

  it('keep unsigned integers, and decimals of each physical type', () => {
    expect(row(5)).to.include({ note: '18446744073709551615', amount: '255.00' });
    expect([6, 7, 8, 15, 17].map((id) => row(id)?.amount)).to.deep.equal([
      '-1.25',
      '-1.25',
      '-1.25',
      '7.50',
      '-0.01',
    ]);
  });

  it('are matched by names with spaces and dots, or that differ by case, whatever their other columns are', () => {
    expect(row(9)).to.include({ amount: '248.60', note: ' NULL ', shard: 'n' });
    expect(loaded['names.parquet'].message).to.include('Ignored: ID, alarm.');
  });

  it('give values of other types, and nested ones, where they fit', () => {
    expect(row(10)).to.include({ amount: null, at: '2024-02-29 01:02:00', day: '2024-01-01', note: 'ok' });
    expect(row(10)).to.include({ tags: '[1, null]', city: 'Oslo' });
    expect(row(17)).to.include({ city: 'Rome', note: null });
  });

  it('have a reject with a reason for each value that does not fit', async () => {
    const rejects = await sandbox.query(`select file, reason, value, raw from ${SOURCE}_rejects`);
    expect(rejects.map(({ file, reason, value }) => `${file}: ${reason}: ${value}`)).to.have.members([
      'in/unsigned.parquet: id is not a valid int: 4294967295',
      ...[5, 15, 30].map(
        (digits) => `in/decimal${digits}.parquet: amount is not a valid decimal(20,2): 1.255`,
      ),
      'in/misfits.parquet: id is not a valid int: 11.5',
      'in/misfits.parquet: id is missing: null',
      'in/misfits.parquet: day is not a valid date: 2024-02-29 01:02:03.456789',
      'in/misfits.parquet: note is not a valid string: \ufffd',
      'in/misfits.parquet: tags is not a valid array<int>: [1099511627776]',
    ]);
    expect(JSON.parse(String(rejects.find(({ value }) => value === '11.5')?.raw))).to.include({
      id: 11.5,
      city: 'Oslo',
    });
  });

  it('are read in each codec', async () => {
    const { files } = await published(sandbox, SOURCE);
    expect(files.filter(({ file }) => file.includes('codec')).map((file) => file.rows)).to.deep.equal(
      Array(16).fill(50),
    );
    expect(new Set(rows.map(({ id }) => Number(id)).filter((id) => id >= 100)).size).to.equal(16);
  });

  it('count once beside text, in any packing, and as one of the formats of an archive', () => {
    expect(rows.map(({ id }) => Number(id)).filter((id) => id < 100)).to.have.members([
      1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 17, 18, 19,
    ]);
    expect(loaded['names-again.tgz'].status).to.equal('unchanged');
    expect(loaded['all.zip'].message).to.match(
      /Left out u.parquet: It lacks the column id.*Passed over t.csv.zip/,
    );
  });

  it('are refused when they are cut short, or Spark could not read them', () => {
    const refused = Object.entries(loaded).filter(([, { status }]) => status === 'refused');
    expect(refused.map(([name]) => name)).to.deep.equal(['instant.orc', 'cut.orc', 'brotli', 'time']);
    expect(loaded['instant.orc'].message).to.include('timestamp with local time zone');
    expect(loaded['cut.orc'].message).to.include('damaged or cut short');
    expect(loaded.brotli.message).to.include('compressed with BROTLI');
    expect(loaded.time.message).to.include('its column at, whose type is TIME');
  });

  it('are held back one by one for damage that only Spark finds', async () => {
    const sound = writeTables(`for start in (1000, 2000):
    files[f'{start}.parquet'] = parquet({'id': range(start, start + 1000)}, write_page_checksum=True, data_page_version='1.0', compression='none', use_dictionary=False)`);
    sound['2000.parquet'][2000] ^= 1;
    await load(sandbox, SOURCE, sound);
    expect((await run(sandbox)).ok).to.equal(false);
    const { files } = await published(sandbox, SOURCE);
    const held = files.filter(({ heldBack }) => heldBack);
    expect(held.map(({ file, withheld }) => [file, withheld])).to.deep.equal([['in/2000.parquet', 1000]]);
    expect(held[0].heldBack).to.include('probably damaged');
    expect(files.at(-2)).to.include({ file: 'in/1000.parquet', rows: 1000 });
  });
});

describe('binary files that need no conversion from text', () => {
  const sandbox = new Sandbox({
    'hql/lake/things.source.yaml':
      'columns: { id: { type: int, required: true }, n: smallint }\nmax_rejects: 1\n',
  });
  after(() => sandbox.destroy());

  it('still have each record as a row or a reject', async () => {
    const tables = writeTables(`
files['sound.parquet'] = parquet({'id': [1, 2], 'n': [10, None]})
files['mixed.parquet'] = parquet({'id': [3, None, 4], 'n': [30, 1, 2**20]})
files['bad.orc'] = orc({'id': [2**40], 'n': [1]})
files['text.parquet'] = parquet({'id': ['5', 'x'], 'n': [50, 1]})
`);
    await load(sandbox, SOURCE, tables);
    await run(sandbox);
    const rows = await sandbox.query(`select id, n from ${SOURCE} order by id`);
    expect(rows.map(Object.values)).to.deep.equal([
      [1, 10],
      [2, null],
      [3, 30],
      [5, 50],
    ]);
    const rejects = await sandbox.query(`select file, reason from ${SOURCE}_rejects`);
    expect(rejects.map(({ file, reason }) => `${file}: ${reason}`)).to.have.members([
      'in/mixed.parquet: id is missing',
      'in/mixed.parquet: n is not a valid smallint',
      'in/bad.orc: id is not a valid int',
      'in/text.parquet: id is not a valid int',
    ]);
  });
});
