import { expect } from 'chai';
import { loadFiles } from '../../../../src/nodes/source/landing/load-files.js';
import { Sandbox } from '../../../support/sandbox.js';
import { zipOf } from '../read/archives.js';

const PAPERWORK = {
  'manifest.json': '{"id": 7, "files": ["a.csv"], "created": "today", "tool": "export"}',
  'settings.json': '// not even JSON\n{ port: 1 }',
  'list.json': '["a.csv"]',
};

describe('JSON that lies beside the data', () => {
  let sandbox: Sandbox;
  const load = async (folder: string, files: Record<string, string | Buffer>) => {
    sandbox.write(
      Object.fromEntries(Object.entries(files).map(([name, data]) => [`${folder}/${name}`, data])),
    );
    return loadFiles(await sandbox.warehouse(), 'shop.items', [sandbox.path(folder)]);
  };
  before(() => {
    sandbox = new Sandbox({
      'hql/shop/items.source.yaml': 'columns: { id: int, name: string, price: double }',
    });
  });
  after(() => sandbox?.destroy());

  it('is passed over and listed in folders and archives, unless it is a table of the source', async () => {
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

  it('is refused when a folder holds nothing else', async () => {
    const { files } = await load('only', PAPERWORK);
    expect(files.map(({ status }) => status)).to.deep.equal(Array(3).fill('refused'));
  });
});
