import { randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync, inflateRawSync } from 'node:zlib';
import { expect } from 'chai';
import { findInputs, type FindOptions } from '../../../../src/nodes/source/read/find-inputs.js';
import type { Opened } from '../../../../src/nodes/source/read/input.js';
import { unpack } from '../../../../src/nodes/source/read/unpack.js';
import { Refusal } from '../../../../src/nodes/source/read/refusal.js';
import { broad, IS_BROAD } from '../../../support/breadth.js';
import { failureOf } from '../../../support/failure.js';
import { bzip2Of, deflate64ZipOf, tarOf, xzOf, zipOf, zstdOf } from './archives.js';
import { collect, sourceOf } from '../orders.js';

const source = sourceOf();
const { signal } = new AbortController();
const TEXT = Array.from(
  { length: IS_BROAD ? 20_000 : 2000 },
  (_, at) => `${at},${(at * 7919) % 10_007},row\n`,
).join('');

describe('local files', () => {
  let dir: string;
  beforeEach(() => (dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'))));
  afterEach(() => rmSync(dir, { recursive: true }));

  const write = (name: string, content: string | Uint8Array = 'x') => {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  };
  const find = (places: string[], watch?: FindOptions['watch']) =>
    findInputs(places, { source, projectDir: dir, base: dir, watch });
  const names = async (...places: string[]) => (await find(places)).map(({ name }) => name);

  async function membersOf(content: Uint8Array): Promise<Record<string, string>> {
    write('file', content);
    const opened = (await (await find(['file']))[0].open(undefined, signal)) as Opened;
    const members: Record<string, string> = {};
    try {
      for await (const { name = '', bytes } of unpack(opened, () => undefined))
        members[name] = String(await collect(bytes));
    } finally {
      await opened.close();
    }
    return members;
  }
  async function refusalOf(content: Uint8Array): Promise<string> {
    const error = await failureOf(membersOf(content));
    expect(error).to.be.instanceOf(Refusal);
    return error.message;
  }

  it('are found in folders and by globs, once each, without paperwork and unfinished downloads', async () => {
    for (const name of ['a.csv', 'b [1].csv', 'x/a.csv', 'readme.html', '.hidden', 'c.csv.crdownload'])
      write(`in/${name}`);
    symlinkSync(join(dir, 'in'), join(dir, 'in/x/loop'));
    expect(await names('in', 'in/a.csv')).to.deep.equal(['in/a.csv', 'in/b [1].csv', 'in/x/a.csv']);
    expect(await names('in/*/a.csv', 'in/b [1].csv', join(dir, 'in/a.*'))).to.deep.equal([
      'in/x/a.csv',
      'in/b [1].csv',
      'in/a.csv',
    ]);
  });

  it('are passed over in a folder when they are a .json with the name of a text file', async () => {
    for (const name of ['a.csv', 'a.json', 'a.parquet', 'b.json', '_metadata']) write(`in/${name}`);
    expect(await names('in')).to.deep.equal(['in/a.csv', 'in/a.parquet', 'in/b.json']);
  });

  it('are refused one by one when nothing is there', async () => {
    mkdirSync(join(dir, 'empty'));
    const inputs = await find(['gone.csv', '*.tsv', 'empty']);
    const errors = await Promise.all(inputs.map((input) => failureOf(input.open(undefined, signal))));
    expect(errors.map(({ message }) => message)).to.deep.equal([
      'There is no such file or folder.',
      'No file matches this pattern.',
      'This folder holds no data file.',
    ]);
  });

  it('are left by a watch until they have settled, and noticed when they change under the reader', async () => {
    write('in/old.csv');
    write('in/new.csv');
    utimesSync(join(dir, 'in/old.csv'), 1, 1);
    const left: string[] = [];
    const [input, ...others] = await find(['in', 'absent'], {
      settleMs: 600_000,
      log: (line) => left.push(line.split(' ')[0]),
    });
    expect([input.name, others, left]).to.deep.equal(['in/old.csv', [], ['in/new.csv', 'absent']]);

    const opened = (await input.open(undefined, signal)) as Opened;
    expect(await input.open(opened.stamp, signal)).to.equal('unchanged');
    write('in/old.csv', 'longer');
    expect(await opened.isSteady()).to.equal(false);
    await opened.close();
  });

  it('are unpacked by their content, through any number of gzip, bzip2, xz or zstd streams', async () => {
    for (const pack of [gzipSync, bzip2Of, xzOf, zstdOf]) {
      expect(await membersOf(Buffer.concat([pack(TEXT), pack('end\n')]))).to.deep.equal({
        '': `${TEXT}end\n`,
      });
    }
  });

  it('give each data member of a zip, whose name never becomes a path', async () => {
    const data = { 'a (1).csv': TEXT, '../../b.csv': 'b\n', '/abs/c.txt': '' };
    for (const options of [{}, { zip64: true }, { method: 'STORED' }, { method: 'BZIP2' }]) {
      const zip = zipOf({ 'readme.html': '<p>', '__MACOSX/._a.csv': 'x', 'sub/': '', ...data }, options);
      expect(await membersOf(zip)).to.deep.equal(data);
    }
    expect(readdirSync(dir)).to.deep.equal(['file']);
  });

  broad('are unpacked whole when they take many chunks, and when xz streams are padded', async () => {
    const noise = randomBytes(2 << 20).toString('base64');
    for (const pack of [xzOf, zstdOf]) expect((await membersOf(pack(noise)))[''] === noise).to.equal(true);
    expect(await membersOf(Buffer.concat([xzOf('a'), Buffer.alloc(8), xzOf('b')]))).to.deep.equal({
      '': 'ab',
    });
    expect(await refusalOf(Buffer.concat([xzOf('a'), xzOf('b').subarray(0, 3)]))).to.match(/cut short/);
  });

  it('give the members of a Deflate64 zip, whose matches are longer than those of zlib', async () => {
    const text = TEXT + 'a'.repeat(600_000);
    const zip = deflate64ZipOf('a.csv', text);
    expect(() => inflateRawSync(zip.subarray(30 + 'a.csv'.length))).to.throw();
    expect((await membersOf(zip))['a.csv'] === text).to.equal(true);
  });

  it('give each data member of a tar, in any packing, and of archives inside archives', async () => {
    const long = `${'folder/'.repeat(20)}é.csv`;
    const tar = tarOf({ './a.csv': TEXT, 'README.md': TEXT, [long]: 'b\n', 'c.csv.xz': xzOf(TEXT) });
    for (const pack of [Buffer.from, gzipSync, xzOf, zstdOf])
      expect(await membersOf(pack(tar))).to.deep.equal({ 'a.csv': TEXT, [long]: 'b\n', 'c.csv.xz': TEXT });
    const nested = zipOf({
      'x.zip': zipOf({ 'a.csv': 'a' }),
      'y.tgz': gzipSync(tarOf({ 'z.zip': zipOf({ b: 'b' }) })),
    });
    expect(await membersOf(nested)).to.deep.equal({ 'x.zip!a.csv': 'a', 'y.tgz!z.zip!b': 'b' });
  });

  it('are refused when a tar is cut, even between two members', async () => {
    const tar = tarOf({ 'a.csv': 'a', 'b.csv': TEXT });
    for (const length of [1024, 1100, 5000])
      expect(await refusalOf(tar.subarray(0, length))).to.match(/^The tar is damaged or cut short/);
  });

  it('give one format of a table that an archive holds in several', async () => {
    const zip = zipOf({
      't.asc.zip': zipOf({ 't.asc': 'asc' }),
      't.csv.zip': zipOf({ 't.csv': 'csv' }),
      't.parquet': 'parquet',
      'u.parquet': 'parquet',
      'u.csv': 'csv',
      'u.txt': 'txt',
    });
    expect(await membersOf(zip)).to.deep.equal({ 't.parquet': 'parquet', 'u.csv': 'csv', 'u.txt': 'txt' });
  });

  it('are refused when their packing is damaged or cut short', async () => {
    for (const packed of [
      gzipSync(TEXT),
      bzip2Of(TEXT),
      xzOf(TEXT),
      zstdOf(TEXT),
      deflate64ZipOf('a.csv', TEXT),
      gzipSync(tarOf({ 'a.csv': TEXT })),
      zipOf({ 'inner.zip': zipOf({ 'a.csv': TEXT }) }, { method: 'STORED' }),
      zipOf({ 'a.csv': TEXT }),
      zipOf({ 'a.csv': TEXT }, { method: 'STORED' }),
    ]) {
      expect(await refusalOf(packed.subarray(0, packed.length >> 1))).to.match(/damaged or cut short/);
      packed[packed.length >> 1] ^= 0x10;
      expect(await refusalOf(packed)).to.match(/damaged/);
    }
  });

  it('are refused by name when they are of a kind that cannot be read', async () => {
    expect(await refusalOf(zipOf({ 'META-INF/manifest.xml': '' }))).to.match(/workbook. Save it as CSV/);
    expect(await refusalOf(zipOf({ 'readme.txt': '' }))).to.equal('The zip holds no data file.');
    expect(await refusalOf(zipOf({ 'a.csv': 'a' }, { method: 'LZMA' }))).to.match(/method 14/);
    expect(await refusalOf(gzipSync(Buffer.from('7z\xbc\xaf', 'latin1')))).to.match(/7z archive/);
  });

  it('are refused when they are packed too often', async () => {
    const onion = Array.from({ length: 6 }).reduce<Buffer>((inner) => zipOf({ z: inner }), Buffer.from('a'));
    expect(await refusalOf(onion)).to.equal('It is packed more than 5 times over.');
  });

  broad('are refused beyond the limits on expansion and members', async () => {
    const layer = gzipSync(Buffer.alloc(8 << 20, 'a\n'));
    expect(await refusalOf(Buffer.concat(Array(6).fill(layer)))).to.match(/more than the limit of 500 times/);
    expect(await refusalOf(xzOf(tarOf({ 'skipped.md': Buffer.alloc(40 << 20) })))).to.match(/500 times/);
    const many = Object.fromEntries(Array.from({ length: 10_001 }, (_, at) => [`${at}`, '']));
    expect(await refusalOf(zipOf(many, { method: 'STORED' }))).to.equal(
      'It has 10001 members, and the limit is 10000.',
    );
  });
});
