import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { loadFiles } from '../../../../src/nodes/source/landing/load-files.js';
import { namedParts, readManifest } from '../../../../src/nodes/source/landing/manifest.js';
import { repairManifest } from '../../../../src/nodes/source/landing/repair-manifest.js';
import { unloadFiles } from '../../../../src/nodes/source/landing/unload-files.js';
import type { ProjectWarehouse } from '../../../../src/project-warehouse.js';
import { withLock } from '../../../../src/warehouse/lock.js';
import { failureOf } from '../../../support/failure.js';
import { Sandbox } from '../../../support/sandbox.js';
import { zipOf } from '../read/archives.js';
import { load } from '../lab.js';

describe('landing files', () => {
  const SOURCES = Array.from({ length: 14 }, (_, at) => `t${at}`);
  let [sandbox, warehouse, source, next] = [] as unknown as [Sandbox, ProjectWarehouse, string, number];
  before(async () => {
    const yaml = 'columns: { id: { type: int, required: true } }';
    sandbox = new Sandbox(Object.fromEntries(SOURCES.map((name) => [`hql/s/${name}.source.yaml`, yaml])));
    sandbox.write({
      'hql/s/wide.source.yaml': 'columns: { id: { type: int, required: true }, day: string, sum: string }',
    });
    [warehouse, next] = [await sandbox.warehouse(), 0];
  });
  beforeEach(() => (source = `s.${SOURCES[next++]}`));
  after(() => sandbox.destroy());

  const statuses = async (files: Record<string, string | Uint8Array>) =>
    (await load(sandbox, source, files)).map(({ status }) => status);
  const stored = () => warehouse.hdfs.list(warehouse.path('landing', source, 'parts'));
  /** The landed text that counts, by the name of its file. */
  async function landed() {
    const texts = namedParts((await readManifest(warehouse, source))!).map(async ({ id, name }) => [
      name,
      String(await warehouse.hdfs.read(warehouse.path('landing', source, 'parts', id))),
    ]);
    return Object.fromEntries(await Promise.all(texts));
  }

  it('counts the same content once under any name or packing, and different files of one base name both', async () => {
    const files = {
      'a.csv': 'id\n1\n',
      'x/a.csv': 'id\n2\n',
      'copy.gz': gzipSync('id\n1\n'),
      'both.zip': zipOf({ 'm.csv': 'id\n2\n', 'n.csv': 'id\n3\n', 'terms.csv': 'term\nx\n' }),
    };
    expect(await statuses(files)).to.deep.equal(['landed', 'landed', 'unchanged', 'landed']);
    expect(await statuses(files)).to.deep.equal(Array(4).fill('unchanged'));
    expect(await landed()).to.deep.equal({
      'in/a.csv': '1\n',
      'in/x/a.csv': '2\n',
      'in/both.zip!n.csv': '3\n',
    });
    expect(await stored()).to.have.length(3);
  });

  it('replaces a changed file, keeps it if the change is refused, and keeps content that a copy still has', async () => {
    await statuses({ 'a.csv': 'id\n1\n', 'copy.csv': 'id\n1\n' });
    expect(await statuses({ 'a.csv': 'id\n2\n' })).to.deep.equal(['replaced']);
    expect(await statuses({ 'a.csv': '' })).to.deep.equal(['refused']);
    expect(await landed()).to.deep.equal({ 'in/copy.csv': '1\n', 'in/a.csv': '2\n' });
  });

  it('unloads by path or by its end, with the copies, and not when that is ambiguous or unknown', async () => {
    await statuses({ 'p/a.csv': 'id\n1\n', 'q/a.csv': 'id\n2\n', 'copy.csv': 'id\n1\n' });
    expect((await failureOf(unloadFiles(warehouse, source, ['a.csv']))).message).to.match(
      /could be in\/p\/a.csv or in\/q\/a.csv/,
    );
    expect((await failureOf(unloadFiles(warehouse, source, ['q/a.csv', 'z.csv']))).message).to.match(
      /z.csv is not among/,
    );
    expect((await sandbox.json('unload', source, 'in/p/a.csv')).files[0].message).to.include('in/copy.csv');
    expect((await unloadFiles(warehouse, source, ['p/a.csv'])).files[0].message).to.equal(
      'It was unloaded before.',
    );
    expect(await landed()).to.deep.equal({ 'in/q/a.csv': '2\n' });
    expect(await statuses({ 'p/a.csv': 'id\n1\n' })).to.deep.equal(['landed']);
  });

  it('lands a file of many chunks byte for byte', async () => {
    const rows = Array.from({ length: 1_000_000 }, (_, at) => `${at}\n`).join('');
    await statuses({ 'a.csv': `id\n${rows}`, 'b.gz': gzipSync(`ID\n${rows}`, { level: 1 }) });
    expect(Object.values(await landed()).map((text) => text === rows)).to.deep.equal([true, true]);
  });

  it('lands files byte for byte on both sides of the sizes at which it sends and reads otherwise', async () => {
    const rowsOf = (bytes: number) =>
      Array.from({ length: bytes / 64 }, (_, at) => `${String(at).padStart(63)}\n`).join('');
    const sizes = [(1 << 20) - 64, 1 << 20, (1 << 20) + 64, 65 << 20];
    await statuses(Object.fromEntries(sizes.map((size) => [`${size}.csv`, `id\n${rowsOf(size)}`])));
    const texts = Object.values(await landed());
    expect(texts.map((text, at) => text === rowsOf(sizes[at]))).to.deep.equal(sizes.map(() => true));
  });

  it('lands files while a model is broken, which a run refuses', async () => {
    sandbox.write({ 'hql/s/broken.hql': 'select ${nothing}', 'a.csv': 'id\n1\n' });
    try {
      expect((await sandbox.json('load', source, 'a.csv')).files[0].status).to.equal('landed');
      expect((await sandbox.cli('run')).stderr).to.include('hql/s/broken.hql:1');
    } finally {
      sandbox.remove('hql/s/broken.hql');
    }
  });

  it('refuses bad files, leaves nothing of them, lands the others and exits 1', async () => {
    const long = gzipSync(`id\n${Array.from({ length: 200_000 }, (_, at) => at).join('\n')}`);
    sandbox.write({
      'cut.gz': long.subarray(0, -100),
      'page.csv': '<html></html>',
      'good.csv': 'id,x\n1,2\n',
    });
    const { code, stdout } = await sandbox.cli(
      '--json',
      'load',
      source,
      'cut.gz',
      'page.csv',
      'good.csv',
      'gone.csv',
    );
    const { files } = JSON.parse(stdout);
    expect([code, ...files.map(({ status }: { status: string }) => status)]).to.deep.equal([
      1,
      'refused',
      'refused',
      'landed',
      'refused',
    ]);
    expect(files[2]).to.deep.equal({ file: 'good.csv', status: 'landed', bytes: 9, message: 'Ignored: x.' });
    expect(await stored()).to.have.length(1);
  });

  it("loses no file to simultaneous loads, and does not wait for a run's lock", async () => {
    await withLock(warehouse, { command: 'run' }, () =>
      Promise.all([1, 2, 3].map((id) => statuses({ [`${id}.csv`]: `id\n${id}\n` }))),
    );
    expect(await landed()).to.deep.equal({ 'in/1.csv': '1\n', 'in/2.csv': '2\n', 'in/3.csv': '3\n' });
  });

  it('gives an undisturbed result after a load is killed in mid-upload, and after a download breaks off', async () => {
    const rows = '1234567\n'.repeat(300_000);
    let requests = 0;
    const server = createServer((request, response) => {
      requests++;
      response.write(`id\n${rows}`, () => requests === 2 && request.socket.end());
      if (requests > 2) response.end('8\n');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/a.csv`;
    try {
      const { child, done } = sandbox.start(['load', source, url]);
      while ((await stored()).length === 0 && child.exitCode === null) await sleep(100);
      child.kill('SIGKILL');
      expect((await done).code).to.equal(null);
      expect((await loadFiles(warehouse, source, [url])).files[0].status).to.equal('landed');
      expect((await landed())[url] === `${rows}8\n`).to.equal(true);
      expect([requests, (await stored()).length]).to.deep.equal([3, 1]);
    } finally {
      server.close().closeAllConnections();
    }
  });

  it('lists what it passes over in folders and archives, and loads data that is named like a document', async () => {
    sandbox.write({
      'drop/license-2025.csv': 'id\n1\n',
      'drop/changelog_events.csv': 'id\n2\n',
      'drop/LICENSE': 'Use it.',
      'drop/next.csv.part': 'id\n3\n',
      'drop/all.zip': zipOf({ 'readme.csv': 'id\n4\n', 'notes.pdf': '' }),
    });
    const { stdout } = await sandbox.cli('load', source, 'drop');
    expect(Object.values(await landed())).to.have.members(['1\n', '2\n', '4\n']);
    for (const line of [
      'drop/LICENSE (a document',
      'drop/next.csv.part (unfinished)',
      'Passed over notes.pdf',
      '3 landed, 2 passed over.',
    ])
      expect(stdout).to.include(line);
  });

  it('refuses an archive in which a member that it had loaded is no table any more', async () => {
    await statuses({ 'all.zip': zipOf({ 'm.csv': 'id\n1\n', 'n.csv': 'id\n2\n' }) });
    const [{ status, message }] = await load(sandbox, source, {
      'all.zip': zipOf({ 'm.csv': 'id\n3\n', 'n.csv': '' }),
    });
    expect([status, Object.values(await landed())]).to.deep.equal(['refused', ['1\n', '2\n']]);
    expect(message).to.include('n.csv: It is empty.');
  });

  it('refuses an archive with a member that lacks a required column, and not one with a table of other things', async () => {
    const sound = { 'jan.csv': 'id,day,sum\n1,a,b\n' };
    const [lacking, mixed] = await load(sandbox, 's.wide', {
      'lacking.zip': zipOf({ ...sound, 'feb.csv': 'day,sum\na,b\n' }),
      'mixed.zip': zipOf({ ...sound, 'holidays.csv': 'day,name,country\na,b,c\n' }),
    });
    expect([lacking.status, mixed.status]).to.deep.equal(['refused', 'landed']);
    expect(lacking.message).to.include('feb.csv: It lacks the column id.');
    expect(mixed.message).to.include('Left out holidays.csv');
  });

  it('tells URLs apart by their queries, and knows those of format 2 again without their secrets', async () => {
    const server = createServer(({ url }, response) => response.end(`id\n${url!.length}\n`));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/e.csv`;
    const urls = [`${url}?st=TX`, `${url}?rlkey=sesame`];
    const loaded = async (...paths: string[]) =>
      (await loadFiles(warehouse, source, paths)).files.map(({ status }) => status);
    const pathOf = (name: string) => warehouse.path('landing', source, name);
    try {
      await loaded(...urls);
      const manifest = (await readManifest(warehouse, source))!;
      manifest.files[0].name = url;
      manifest.files[1].name = urls[1];
      for (const name of ['manifest.json', 'manifest.backup.json'])
        await warehouse.hdfs.write(pathOf(name), JSON.stringify({ ...manifest, format: 2 }), {
          overwrite: true,
        });

      expect(await loaded(...urls, `${url}?st=CAL`)).to.deep.equal(['unchanged', 'unchanged', 'landed']);
      expect((await readManifest(warehouse, source))!.files).to.have.length(3);
      for (const name of ['manifest.json', 'manifest.backup.json'])
        expect(String(await warehouse.hdfs.read(pathOf(name)))).not.to.include('sesame');
      await unloadFiles(warehouse, source, urls);
      expect(Object.keys(await landed())).to.deep.equal([`${url}?st=CAL`]);
    } finally {
      server.close().closeAllConnections();
    }
  });

  it('deletes nothing when the manifest is lost, and restores it from its copy', async () => {
    await statuses({ 'a.csv': 'id\n1\n' });
    await warehouse.hdfs.remove(warehouse.path('landing', source, 'manifest.json'));
    expect((await failureOf(statuses({ 'b.csv': 'id\n2\n' }))).message).to.match(
      /is missing.*farehouse repair/,
    );
    expect(await repairManifest(warehouse, source)).to.match(/Restored/);
    expect(await landed()).to.deep.equal({ 'in/a.csv': '1\n' });
  });
});
