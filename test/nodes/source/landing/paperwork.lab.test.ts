import { brotliCompressSync } from 'node:zlib';
import { expect } from 'chai';
import { loadFiles } from '../../../../src/nodes/source/landing/load-files.js';
import { readManifest } from '../../../../src/nodes/source/landing/manifest.js';
import { Sandbox } from '../../../support/sandbox.js';
import { writeTables } from '../binary/tables.js';
import { zipOf } from '../read/archives.js';

const ITEMS = 'columns: { id: int, name: string, price: double }\n';
const PAPERWORK = {
  'manifest.json': '{"id": 7, "files": ["a.csv"], "created": "today", "tool": "export"}',
  'settings.json': '// not even JSON\n{ port: 1 }',
  'list.json': '["a.csv"]',
};

describe('what lies beside the data', () => {
  let sandbox: Sandbox;
  const load = async (folder: string, files: Record<string, string | Buffer>) => {
    sandbox.write(
      Object.fromEntries(Object.entries(files).map(([name, data]) => [`${folder}/${name}`, data])),
    );
    return loadFiles(await sandbox.warehouse(), 'shop.items', [sandbox.path(folder)]);
  };
  before(() => {
    sandbox = new Sandbox({
      'hql/shop/items.source.yaml': ITEMS,
    });
  });
  after(() => sandbox?.destroy());

  it('is, if JSON, passed over and listed in folders and archives, unless it is a table of the source', async () => {
    const { files, passedOver } = await load('in', {
      ...PAPERWORK,
      'a.csv': 'id,name,price\n1,nail,2\n',
      'b.json': '[{"id": 2, "name": "nut", "price": 3}]',
      'c.zip': zipOf({ ...PAPERWORK, 'c.csv': 'id,name,price\n3,bolt,4\n' }),
    });
    expect(
      files.map(({ status }) => status),
      JSON.stringify(files),
    ).to.deep.equal(Array(3).fill('landed'));
    expect(passedOver?.map(({ file }) => file)).to.have.members(
      Object.keys(PAPERWORK).map((name) => sandbox.path(`in/${name}`)),
    );
    for (const name of Object.keys(PAPERWORK)) expect(files[2].message).to.include(`${name}: `);
  });

  it('is, if an archive or Parquet in a zip of text, loaded only when the source asks or has loaded it before', async () => {
    const { parquet } = writeTables(
      "files['parquet'] = parquet({'id': [4], 'name': ['pin'], 'price': [5.0]})",
    );
    const others = { '000000_0': parquet!, 'backup.zip': zipOf({ 'old.csv': 'id,name,price\n5,tack,6\n' }) };
    const loadZip = (yaml: string, name: string, members?: object) => {
      sandbox.write({
        'hql/shop/items.source.yaml': yaml,
        ...(members && { [name]: zipOf({ ...others, ...members }) }),
      });
      return sandbox.using(async (warehouse) => {
        const { files } = await loadFiles(warehouse, 'shop.items', [sandbox.path(name)]);
        const { contents } = (await readManifest(warehouse, 'shop.items'))!.files.find(
          (file) => file.name === name,
        )!;
        return { message: files[0]!.message, members: contents.map(({ member }) => member) };
      });
    };
    const text = (id: number) => ({ 'new.csv': `id,name,price\n${id},rivet,7\n` });
    const all = ['new.csv', '000000_0', 'backup.zip!old.csv'];

    const { message, members } = await loadZip(ITEMS, 'd.zip', text(6));
    expect(members).to.deep.equal(['new.csv']);
    expect(message).to.match(/Passed over 000000_0 \(.*mixed_archives.*backup.zip \(/);
    expect((await loadZip(`${ITEMS}mixed_archives: true`, 'd.zip')).members).to.deep.equal(all);
    expect((await loadZip(ITEMS, 'd.zip', text(8))).members).to.deep.equal(all);
    const withDamaged = await loadZip(ITEMS, 'f.zip', { ...text(7), 'cut.zip': 'PK\x03\x04' });
    expect(withDamaged.members).to.deep.equal(['new.csv']);
    expect((await loadZip(ITEMS, 'e.zip', { 'codes.csv': 'code\n1\n' })).members).to.deep.equal(all.slice(1));
  });

  it('is refused with the cure when it is packed with Brotli or LZO', async () => {
    const { files } = await load('packed', {
      'a.csv.br': brotliCompressSync('id,name,price\n9,nail,2\n'.repeat(50)),
      'b.csv.lzo': Buffer.from('\x89LZO\0\r\n\x1a\n', 'latin1'),
    });
    expect(files.map(({ status }) => status)).to.deep.equal(['refused', 'refused']);
    expect(files.map(({ message }) => message).join()).to.match(/`brotli -d`.*`lzop -d`/);
  });

  it('is refused when a folder holds nothing else', async () => {
    const { files } = await load('only', PAPERWORK);
    expect(files.map(({ status }) => status)).to.deep.equal(Array(3).fill('refused'));
  });
});
