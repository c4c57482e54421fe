import { chmodSync, utimesSync } from 'node:fs';
import { expect } from 'chai';
import { partsDir, readManifest } from '../../../src/nodes/source/landing/manifest.js';
import { unloadFiles } from '../../../src/nodes/source/landing/unload-files.js';
import { rollback } from '../../../src/run/rollback.js';
import { runProject } from '../../../src/run/run-project.js';
import { readState } from '../../../src/warehouse/state/read-state.js';
import { broad } from '../../support/breadth.js';
import { failureOf } from '../../support/failure.js';
import { Sandbox } from '../../support/sandbox.js';
import { load, run } from './lab.js';

const csv = (...ids: (number | string)[]) => `id\n${ids.map((id) => `${id}\n`).join('')}`;
const SOURCE = 'columns: { id: { type: int, required: true } }\n';
const { signal } = new AbortController();

describe("a source's published rows", () => {
  let sandbox: Sandbox;
  before(() => {
    sandbox = new Sandbox({
      'hql/s/nightly.source.yaml': `${SOURCE}overlap: error\naudits: { max_row_drop: 0.5 }`,
      'hql/s/watched.source.yaml': `${SOURCE}overlap: ignore\nwatch: inbox\nsettle: 0s`,
      'hql/s/few.source.yaml': SOURCE,
      'hql/s/many.source.yaml': SOURCE,
    });
  });
  after(() => sandbox.destroy());

  const ids = async (table: string) =>
    (await sandbox.query(`select id from ${table} order by id`)).map(({ id }) => id);
  const stateOf = async (source: string) => (await readState(await sandbox.warehouse())).nodes[source];
  async function build(source: string, force = false) {
    const { ok, nodes } = await run(sandbox, { select: [source], force });
    return { ok, ...nodes[source] };
  }

  describe('when a file is overwritten', () => {
    const add = (files: Record<string, string>) => load(sandbox, 's.nightly', files);

    it('stay if its rows fail their types, through other loads and a forced run', async () => {
      await add({ 'a.csv': csv(1, 2, 3), 'b.csv': csv(4) });
      await build('s.nightly');
      await add({ 'a.csv': csv('x', 'y') });
      const { ok, message } = await build('s.nightly');
      expect(ok).to.equal(false);
      expect(message).to.include('in/a.csv is held back.').and.include('The 3 earlier rows of in/a.csv stay');
      await add({ 'c.csv': csv(5) });
      expect((await build('s.nightly')).ok).to.equal(true);
      await build('s.nightly', true);
      expect(await ids('s.nightly')).to.deep.equal([1, 2, 3, 4, 5]);
    });

    broad('stay if it overlaps another file, and hold back a new file that overlaps them', async () => {
      await add({ 'a.csv': csv(1, 4), 'd.csv': csv(3, 9) });
      const { message } = await build('s.nightly');
      expect(message).to.include('in/a.csv is held back. It shares 1 row with in/b.csv.');
      expect(message).to.include('in/d.csv is held back. It shares 1 row with in/a.csv.');
      expect(await ids('s.nightly')).to.deep.equal([1, 2, 3, 4, 5]);
    });

    broad('stay if it is empty and an audit fails, and go once a sound file is accepted', async () => {
      await unloadFiles(await sandbox.warehouse(), 's.nightly', ['d.csv']);
      await add({ 'a.csv': csv() });
      const { nodes } = await runProject(await sandbox.warehouse(), {
        signal,
        command: 'run',
        select: ['s.nightly'],
      });
      expect(nodes[0].message).to.include('max_row_drop');
      expect(await ids('s.nightly')).to.deep.equal([1, 2, 3, 4, 5]);
      await add({ 'a.csv': csv(1, 2, 7), 'c.csv': csv() });
      const { ok, warnings } = await build('s.nightly');
      expect([ok, await ids('s.nightly')]).to.deep.equal([true, [1, 2, 4, 7]]);
      expect(warnings).to.deep.equal([
        'in/c.csv had 1 row, and now gives none. If that is a mistake, `farehouse rollback s.nightly` brings it back.',
      ]);
    });
  });

  describe('when the source is rolled back', () => {
    function deliver(name: string, content: string) {
      sandbox.write({ [`inbox/${name}`]: content });
      utimesSync(sandbox.path(`inbox/${name}`), 1, 1);
    }

    it('return, stay through a forced run, and keep a file that no run has seen', async () => {
      deliver('a.csv', csv(1, 2));
      await build('s.watched');
      deliver('a.csv', csv(66));
      await build('s.watched');
      await load(sandbox, 's.watched', { 'late.csv': csv(3) });

      // As a rollback that is killed before its commit leaves it.
      const warehouse = await sandbox.warehouse();
      const { current, earlier } = await stateOf('s.watched');
      await warehouse.project.nodes.get('s.watched')!.restore!(earlier[0].version, {
        warehouse,
        signal,
        current,
      });
      expect(await ids('s.watched')).to.deep.equal([66]);

      await rollback(warehouse, 's.watched');
      expect(await ids('s.watched')).to.deep.equal([1, 2]);
      chmodSync(sandbox.path('inbox/a.csv'), 0o600);
      await build('s.watched', true);
      expect(await ids('s.watched')).to.deep.equal([1, 2, 3]);
    });

    broad('stay as they are where the earlier text is gone', async () => {
      const warehouse = await sandbox.warehouse();
      const { files } = (await readManifest(warehouse, 's.watched'))!;
      deliver('a.csv', csv(8));
      await build('s.watched');
      await warehouse.hdfs.remove(`${partsDir(warehouse, 's.watched')}/${files[0].contents[0].part}`);
      expect((await failureOf(rollback(warehouse, 's.watched'))).message).to.include(
        'The text that inbox/a.csv had then is no longer in HDFS. Nothing was changed.',
      );
      expect([(await build('s.watched')).status, await ids('s.watched')]).to.deep.equal([
        'unchanged',
        [3, 8],
      ]);
    });
  });

  broad('take ten times the record for ten times the files that all share a row', async () => {
    async function recordOf(source: string, count: number) {
      const files = Array.from({ length: count }, (_, at) => [`${source}/${1000 + at}.csv`, csv(0, at + 1)]);
      await load(sandbox, source, Object.fromEntries(files));
      const { rows, warnings } = await build(source);
      expect(rows).to.equal(2 * count);
      expect(warnings![0]).to.match(/1000.csv and .*1001.csv overlap: they share 1 row/);
      return JSON.stringify((await stateOf(source)).current!.details).length;
    }
    expect((await recordOf('s.many', 200)) / (await recordOf('s.few', 20))).to.be.below(11);
  });
});
