import { Readable } from 'node:stream';
import { expect } from 'chai';
import { partsDir } from '../../../../src/nodes/source/landing/manifest.js';
import { filesOf as filesOfPart } from '../../../../src/nodes/source/landing/part-files.js';
import { PartWriter } from '../../../../src/nodes/source/landing/part-writer.js';
import { LIMITS, Refusal } from '../../../../src/nodes/source/read/refusal.js';
import { landedLines } from '../../../../src/nodes/source/build/convert/landed-lines.js';
import { unloadFiles } from '../../../../src/nodes/source/landing/unload-files.js';
import type { ProjectWarehouse } from '../../../../src/project-warehouse.js';
import { broad } from '../../../support/breadth.js';
import { Sandbox } from '../../../support/sandbox.js';
import { zipOf } from '../read/archives.js';
import { forgetEarlierVersions, load, published, run } from '../lab.js';

const SOURCE = 'columns: { id: { type: int, required: true }, note: string }\nmax_rejects: 0.5\n';
const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, at) => from + at);
const filesOf = (ids: number[], prefix = '') =>
  Object.fromEntries(ids.map((id) => [`${prefix}${id}.csv`, `id,note\n${id},text of ${id}.\n`]));

describe('the files that hold landed text', () => {
  let [sandbox, warehouse] = [] as unknown as [Sandbox, ProjectWarehouse];
  before(async () => {
    const names = ['small', 'refused', 'large'];
    sandbox = new Sandbox(Object.fromEntries(names.map((name) => [`hql/s/${name}.source.yaml`, SOURCE])));
    warehouse = await sandbox.warehouse();
  });
  after(() => sandbox.destroy());

  const stored = async (source: string) =>
    (await warehouse.hdfs.list(partsDir(warehouse, source))).map(({ name }) => name);
  const pathOf = (source: string, name: string) => `${partsDir(warehouse, source)}/${name}`;
  const storedText = async (source: string) =>
    (await Promise.all((await stored(source)).map((name) => warehouse.hdfs.read(pathOf(source, name))))).join(
      '',
    );
  const ids = async () => (await sandbox.query('select id from s.small order by id')).map(({ id }) => id);
  const build = (source: string, force = false) => run(sandbox, { select: [source], force });

  it('are one pack for many small files, whatever their layouts, and each row and reject knows its file', async () => {
    await load(sandbox, 's.small', {
      ...filesOf(range(1, 8)),
      'other.csv': 'note;id\r\n"é\n𝄞";9\r\nz;nine\r\n',
      'empty.csv': 'id,note\n',
    });
    expect(await stored('s.small')).to.have.length(1);
    await load(sandbox, 's.small', filesOf([10]));
    expect((await build('s.small')).ok).to.equal(true);
    expect(await ids()).to.deep.equal(range(1, 10));
    expect(await sandbox.query('select note from s.small where id = 9')).to.deep.equal([{ note: 'é\n𝄞' }]);
    expect(await sandbox.query('select file, raw from s.small_rejects')).to.deep.equal([
      { file: 'in/other.csv', raw: 'z;nine' },
    ]);
    const { files } = await published(sandbox, 's.small');
    expect(files.map(({ rows }) => rows)).to.deep.equal([...Array(9).fill(1), 0, 1]);
  });

  it('keep nothing of copies', async () => {
    const before = await stored('s.small');
    const copies = await load(sandbox, 's.small', filesOf(range(1, 8), 'copy-'));
    expect(copies.map(({ status }) => status)).to.deep.equal(Array(8).fill('unchanged'));
    expect(await stored('s.small')).to.deep.equal(before);
  });

  it("lose an unloaded or replaced file's text once no kept version needs it, and keep the others'", async () => {
    await unloadFiles(warehouse, 's.small', ['in/3.csv', 'in/copy-4.csv']);
    await load(sandbox, 's.small', { '4.csv': 'id,note\n40,new\n' });
    await build('s.small', true);
    expect(await ids()).to.deep.equal([1, 2, ...range(5, 10), 40]);
    expect(await storedText('s.small'))
      .to.include('text of 3.')
      .and.include('text of 4.');
    await forgetEarlierVersions(sandbox, 's.small');
    expect(await storedText('s.small'))
      .to.include('text of 5.')
      .and.not.match(/text of [34]\./);
    expect(await stored('s.small')).to.have.length(3);
  });

  broad('hold back the files of a damaged pack, and no others', async () => {
    const pack = (await stored('s.small')).find((name) => name.endsWith('.pack'))!;
    await warehouse.hdfs.write(pathOf('s.small', pack), 'cut', { overwrite: true });
    await unloadFiles(warehouse, 's.small', ['in/1.csv']);
    const { ok, nodes } = await build('s.small', true);
    expect(ok).to.equal(false);
    expect(nodes['s.small'].message).to.include(
      'in/2.csv is held back. Its copy in HDFS is missing or damaged',
    );
    expect(await ids()).to.deep.equal([10, 40]);
  });

  broad('keep nothing of an archive that is refused after its members have filled a pack', async () => {
    const member = (at: number) =>
      `id,note\n${range(1, 9000)
        .map((id) => `${id},${String(at).repeat(45)}\n`)
        .join('')}`;
    const members = Object.fromEntries(range(10, 34).map((at) => [`${at}.csv`, member(at)]));
    const [{ status, message }] = await load(sandbox, 's.refused', {
      'all.zip': zipOf({ ...members, 'last.csv': `id,note\n1,${'x'.repeat(LIMITS.lineBytes)}\n` }),
    });
    expect(status).to.equal('refused');
    expect(message).to.include('line');
    expect(await stored('s.refused')).to.deep.equal([]);
  });

  broad('are two stripes for a large file, which hold each of its rows once and go with it', async () => {
    const count = 130_000;
    const text = `id,note\n${range(1, count)
      .map((id) => `${id},${String(id).padStart(1040, 'x')}\n`)
      .join('')}`;
    await load(sandbox, 's.large', { 'large.csv': text });
    expect(await stored('s.large')).to.have.length(2);
    await build('s.large');
    const [found] = await sandbox.query(
      "select int(count(*)) as n, int(count(distinct id)) as ids, max(id) as last from s.large where note = lpad(id, 1040, 'x')",
    );
    expect(found).to.deep.equal({ n: count, ids: count, last: count });
    await unloadFiles(warehouse, 's.large', ['large.csv']);
    await build('s.large');
    await forgetEarlierVersions(sandbox, 's.large');
    expect(await stored('s.large')).to.deep.equal([]);
  });

  describe('as stripes', () => {
    const MEGABYTE = Buffer.from(`${'x'.repeat(1023)}\n`.repeat(1024));
    const { signal } = new AbortController();
    const write = async (source: string, lines: AsyncIterable<Buffer>) => {
      const [writer, part] = [
        new PartWriter(warehouse.hdfs, partsDir(warehouse, source), signal),
        { id: 'ab', bytes: 0 },
      ];
      const failure = await writer.write(part.id, lines, 1 << 30, signal).catch((error) => error);
      await (failure ? writer.discard([part.id]) : writer.settle([part]));
      return { part, failure };
    };

    it('may leave a stripe empty', async () => {
      const { part } = await write('s.short', Readable.from([MEGABYTE]));
      expect(filesOfPart(part).map(({ bytes }) => bytes)).to.have.members([MEGABYTE.length, 0]);
      const lines = landedLines(warehouse.uri(partsDir(warehouse, 's.short')), [part]);
      expect(
        await sandbox.query(`select _part, int(count(*)) as n from (${lines}) group by all`),
      ).to.deep.equal([{ _part: 'ab', n: 1024 }]);
    });

    it('pass on a refusal that comes late, and keep neither stripe', async () => {
      const refusal = new Refusal('It is cut off.');
      async function* lines() {
        yield* Array(20).fill(MEGABYTE);
        throw refusal;
      }
      expect((await write('s.cut', lines())).failure).to.equal(refusal);
      expect(await stored('s.cut')).to.deep.equal([]);
    });

    it('stop reading, and name the cause, when HDFS refuses one stripe', async () => {
      await warehouse.hdfs.mkdirs(pathOf('s.blocked', 'ab.1'));
      async function* endless() {
        for (;;) yield MEGABYTE;
      }
      expect((await write('s.blocked', endless())).failure.message).to.match(/ab\.1.*exists/);
    });
  });
});
