import { expect } from 'chai';
import fc from 'fast-check';
import { binaryFormatOf } from '../../../../src/nodes/source/binary/formats.js';
import { readBinarySchema } from '../../../../src/nodes/source/binary/read-schema.js';
import { Tail } from '../../../../src/nodes/source/binary/tail.js';
import { LIMITS, Refusal } from '../../../../src/nodes/source/read/refusal.js';
import { tries } from '../../../support/breadth.js';
import { failureOf } from '../../../support/failure.js';
import { chunked } from '../orders.js';
import { writeTables } from './tables.js';

const SEEDED = { seed: 18, numRuns: tries(150) };
const FILES = `
columns = {'n': pa.array(range(300), pa.int32()), 'a b.c': [Decimal('1.25')] * 300, 'at': pa.array([0] * 300, pa.timestamp('ns')),
    'items': [[{'k': 'x'}]] * 300, 'counts': pa.array([[('x', 1)]] * 300, pa.map_(pa.string(), pa.int64()))}
files['parquet'] = parquet(columns, row_group_size=100)
for codec in ('uncompressed', 'zlib', 'snappy', 'lz4', 'zstd'): files[f'orc {codec}'] = orc(columns, compression=codec)
files['avro'] = avro({
    'n': ['null', 'int'], 'a b.c': {'type': 'fixed', 'name': 'money', 'size': 2, 'logicalType': 'decimal', 'precision': 3, 'scale': 2},
    'at': {'type': 'long', 'logicalType': 'timestamp-millis'},
    'items': {'type': 'array', 'items': {'type': 'record', 'name': 'item', 'fields': [{'name': 'k', 'type': 'string'}]}},
    'counts': {'type': 'map', 'values': 'long'}, 'next': ['null', 'row'],
}, [{'n': n, 'a b.c': Decimal('1.25'), 'at': 0, 'items': [], 'counts': {}, 'next': None} for n in range(300)], sync_interval=500)
`;

describe('the schema of a binary file', () => {
  let files: Record<string, Buffer>;
  let anyFile: fc.Arbitrary<Buffer>;
  before(() => {
    files = writeTables(FILES);
    anyFile = fc.constantFrom(...Object.keys(files)).map((name) => files[name]);
  });

  it('has its rows, and its columns as a source would declare them, however the bytes arrive', () =>
    fc.assert(
      fc.asyncProperty(anyFile, fc.integer({ min: 1, max: 5000 }), async (file, size) => {
        const { format, rows, columns, unreadable } = await readBinarySchema(chunked(file, size));
        expect([rows, unreadable]).to.deep.equal([300, format === 'avro' ? ['next'] : []]);
        expect(columns.map(({ name, type }) => `${name}: ${type}`)).to.deep.equal([
          'n: int',
          'a b.c: decimal(3,2)',
          'at: timestamp',
          'items: array<struct<`k`:string>>',
          'counts: map<string,bigint>',
        ]);
      }),
      SEEDED,
    ));

  it('is refused wherever the file is cut, except that Avro cannot show a cut between two blocks', () =>
    fc.assert(
      fc.asyncProperty(anyFile, fc.nat(), async (file, seed) => {
        const cut = file.subarray(0, 40 + (seed % (file.length - 40)));
        fc.pre(!cut.subarray(-16).equals(files.avro.subarray(-16)));
        expect((await failureOf(readBinarySchema(chunked(cut)))).message).to.include('damaged or cut short');
      }),
      SEEDED,
    ));

  it('is read or refused, and never fails otherwise, whichever byte is changed', () =>
    fc.assert(
      fc.asyncProperty(anyFile, fc.nat(), fc.integer({ min: 1, max: 255 }), async (file, at, bits) => {
        const changed = Buffer.from(file);
        changed[at % file.length] ^= bits;
        await readBinarySchema(chunked(changed)).catch((error) => expect(error).to.be.instanceOf(Refusal));
      }),
      { ...SEEDED, numRuns: tries(600) },
    ));

  it('is not looked for in text that begins with the same letters', () => {
    for (const text of ['ORCID,name\n1,a\n', 'PAR1,PAR2\n3,4\n', 'Obj\x011\x012\n', 'ORC\x01a\x02b\n'])
      expect(binaryFormatOf(Buffer.from(text)), text).to.equal(undefined);
  });

  it('is found at the end of a file that is longer than what is kept of it', () => {
    const tail = new Tail();
    tail.read(Buffer.alloc(LIMITS.footerBytes - 3));
    tail.read(Buffer.from('the end'));
    expect(String(tail.last(7))).to.equal('the end');
    expect(() => tail.last(LIMITS.footerBytes + 1)).to.throw(/larger than the limit/);
  });
});
