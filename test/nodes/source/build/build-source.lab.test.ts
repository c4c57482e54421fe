import { utimesSync } from 'node:fs';
import { expect } from 'chai';
import { unloadFiles } from '../../../../src/nodes/source/landing/unload-files.js';
import { model } from '../../../support/project.js';
import { Sandbox } from '../../../support/sandbox.js';
import { load, published, run } from '../lab.js';

const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, at) => from + at);
const csv = (ids: (number | string)[]) => `id\n${ids.join('\n')}\n`;
const SOURCE = 'columns: { id: { type: int, required: true } }\n';

describe('a source, as its files come and go', () => {
  let sandbox: Sandbox;
  const add = (files: Record<string, string>) => load(sandbox, 's.t', files);
  const unload = async (name: string) => unloadFiles(await sandbox.warehouse(), 's.t', [name]);
  const idsOf = async (table: string) =>
    (await sandbox.query(`select id from ${table}`)).map(({ id }) => Number(id)).sort((a, b) => a - b);
  async function expectIds(ids: number[]) {
    expect(await idsOf('s.t')).to.deep.equal(ids);
    expect(await idsOf('s.doubled')).to.deep.equal(ids.map((id) => id * 2));
  }

  describe('with an incremental model', () => {
    before(() => {
      sandbox = new Sandbox({
        'hql/s/t.source.yaml': SOURCE,
        'hql/s/doubled.hql': model('incremental: true', 'select id * 2 as id from s.t'),
      });
    });
    after(() => sandbox.destroy());

    it('has its columns and no data before the first', async () => {
      expect((await run(sandbox)).nodes['s.t'].status).to.equal('no-data');
      expect(await idsOf('s.t')).to.deep.equal([]);
    });

    it('holds back a file with too many rejects, publishes the others, and fails that run alone', async () => {
      await add({
        'a.csv': csv([...range(1, 20), 'x']),
        'b.csv': csv([21, 22]),
        'bad.csv': csv([99, 'y', 'z']),
      });
      const { ok, nodes } = await run(sandbox);
      expect(ok).to.equal(false);
      expect(nodes['s.t'].message).to.include(
        'in/bad.csv is held back. 2 of its 3 rows are rejects, above the limit of 10%',
      );
      expect(nodes['s.t'].message).to.include(
        '29 lines in 3 files = 22 rows + 3 rejects + 3 skipped (headers, blanks) + 1 held back',
      );
      await expectIds(range(1, 22));
      const rejects = await sandbox.query('select file, raw from s.t_rejects order by raw');
      expect(rejects.map(Object.values)).to.deep.equal([
        ['in/a.csv', 'x'],
        ['in/bad.csv', 'y'],
        ['in/bad.csv', 'z'],
      ]);
      expect((await run(sandbox)).ok).to.equal(true);
    });

    it('converts only a new file, and names the files that it overlaps', async () => {
      const { segments } = await published(sandbox, 's.t');
      await add({ 'c.csv': csv([19, 20, 30]) });
      const { ok, nodes } = await run(sandbox);
      expect(ok).to.equal(true);
      expect(nodes['s.t'].warnings).to.include('in/a.csv and in/c.csv overlap: they share 2 rows.');
      expect(nodes['s.doubled'].message).to.equal('processed 3 rows of s.t');
      expect((await published(sandbox, 's.t')).segments).to.deep.include.members(segments);
      await expectIds([...range(1, 19), 19, 20, 20, 21, 22, 30]);
    });

    it('takes out the rows and rejects of replaced and unloaded files, and keeps their text for a rollback', async () => {
      await add({ 'bad.csv': csv([40]) });
      await unload('a.csv');
      const { nodes } = await run(sandbox);
      expect(nodes['s.t'].warnings).to.equal(undefined);
      await expectIds([19, 20, 21, 22, 30, 40]);
      expect(await sandbox.query('select * from s.t_rejects')).to.deep.equal([]);
      const warehouse = await sandbox.warehouse();
      expect(await warehouse.hdfs.list(warehouse.path('landing', 's.t', 'parts'))).to.have.length(5);
    });

    it('merges small segments, and equals a full rebuild', async () => {
      await add({ 'd.csv': csv([50]) });
      await run(sandbox);
      const merged = await published(sandbox, 's.t');
      expect(merged.segments).to.have.length(1);
      await expectIds([19, 20, 21, 22, 30, 40, 50]);
      await run(sandbox, { force: true });
      expect((await published(sandbox, 's.t')).files).to.deep.equal(merged.files);
      await expectIds([19, 20, 21, 22, 30, 40, 50]);
    });
  });

  it('holds back a file that overlaps where that is an error, until the other is gone', async () => {
    sandbox = new Sandbox({ 'hql/s/t.source.yaml': `${SOURCE}overlap: error` });
    try {
      await add({ 'a.csv': csv([1, 2]), 'b.csv': csv([2, 3]) });
      const { ok, nodes } = await run(sandbox);
      expect([ok, await idsOf('s.t')]).to.deep.equal([false, [1, 2]]);
      expect(nodes['s.t'].message).to.include('in/b.csv is held back. It shares 1 row with in/a.csv.');
      await unload('a.csv');
      expect([(await run(sandbox)).ok, await idsOf('s.t')]).to.deep.equal([true, [2, 3]]);
    } finally {
      await sandbox.destroy();
    }
  });

  it('lands what has settled in a watched folder, and passes over what was refused or unloaded', async () => {
    sandbox = new Sandbox({
      'hql/s/t.source.yaml': `${SOURCE}watch: inbox\nsettle: 1h\noverlap: ignore`,
      'inbox/done.csv': csv([1]),
      'inbox/wrong.csv': 'name\na\n',
      'inbox/growing.csv': csv([2]),
    });
    const settle = (name: string) => utimesSync(sandbox.path(`inbox/${name}`), 1, 1);
    try {
      ['done.csv', 'wrong.csv'].forEach(settle);
      const { ok, nodes } = await run(sandbox);
      expect([ok, await idsOf('s.t')]).to.deep.equal([false, [1]]);
      expect(nodes['s.t'].message).to.include('inbox/wrong.csv was refused.');
      expect((await run(sandbox)).nodes['s.t'].status).to.equal('unchanged');
      settle('growing.csv');
      await unload('done.csv');
      utimesSync(sandbox.path('inbox/done.csv'), 2, 2);
      expect([(await run(sandbox)).ok, await idsOf('s.t')]).to.deep.equal([true, [2]]);
    } finally {
      await sandbox.destroy();
    }
  });
});
