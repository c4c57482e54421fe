import { expect } from 'chai';
import { loadFiles } from '../../../../src/nodes/source/landing/load-files.js';
import { runProject } from '../../../../src/run/run-project.js';
import { Sandbox } from '../../../support/sandbox.js';
import { zipOf } from '../read/archives.js';

const SOURCE = 'shop.stock';
const SNAPSHOT = 'item,count\nnail,5\n';

describe('a source that gains a column from the path', () => {
  let sandbox: Sandbox;
  before(() => void (sandbox = new Sandbox()));
  after(() => sandbox?.destroy());

  const declare = (dt: string) =>
    sandbox.write({ 'hql/shop/stock.source.yaml': `columns: { item: string, count: int, dt: ${dt} }` });
  const load = async (files: Record<string, string | Buffer>) => {
    sandbox.write(files);
    const paths = Object.keys(files).map((name) => sandbox.path(name));
    return (await sandbox.using((warehouse) => loadFiles(warehouse, SOURCE, paths))).files;
  };
  const run = async () => {
    const { signal } = new AbortController();
    return (await sandbox.using((warehouse) => runProject(warehouse, { signal, command: 'run' }))).nodes[0];
  };
  const rows = async () => {
    const found = await sandbox.query(`select concat_ws(' ', item, dt) as text from ${SOURCE}`);
    return found.map(({ text }) => text).sort();
  };

  it('counts equal files once while it has none', async () => {
    declare('date');
    const files = await load({
      'dt=2024-01-01/a.csv': SNAPSHOT,
      'dt=2024-01-02/a.csv': SNAPSHOT,
      'own.csv': 'item,count,dt\nbolt,1,2023-12-31\n',
      'bare.csv': 'item,count\nnut,1\n',
    });
    expect(files.map(({ status }) => status)).to.deep.equal(['landed', 'unchanged', 'landed', 'landed']);
  });

  it('fails its build, naming the files, rather than make rejects of those without a required value', async () => {
    declare('{ type: date, from_path: true, required: true }');
    const { status, message } = await run();
    expect(status).to.equal('failed');
    expect(message).to.include('bare.csv: Its path has no folder dt=VALUE').and.not.include('own.csv');
  });

  it('tells equal files apart by their values, also earlier ones, and refuses a new file without one', async () => {
    declare('{ type: date, from_path: true }');
    const files = await load({
      'days.zip': zipOf({ 'dt=2024-01-03/a.csv': SNAPSHOT, 'dt=2024-01-04/a.csv': SNAPSHOT }),
      'again/dt=2024-01-02/b.csv': SNAPSHOT,
      'nowhere.csv': 'item,count\nscrew,1\n',
    });
    expect(files.map(({ status }) => status)).to.deep.equal(['landed', 'unchanged', 'refused']);
    expect(files[2].message).to.include('no folder dt=VALUE, for the column dt');
    expect(JSON.stringify(await run())).to.match(/bare.csv: Its path has no folder.*NULL there/);
    const nails = [1, 2, 3, 4].map((day) => `nail 2024-01-0${day}`);
    expect(await rows()).to.deep.equal(['bolt 2023-12-31', ...nails, 'nut']);
  });

  it('counts them once again when the key is taken away', async () => {
    declare('date');
    await run();
    expect(await rows()).to.deep.equal(['bolt 2023-12-31', 'nail', 'nut']);
  });
});
