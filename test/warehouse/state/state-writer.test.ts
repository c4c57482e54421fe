import { randomBytes } from 'node:crypto';
import { expect } from 'chai';
import fc from 'fast-check';
import { readCopy, readState } from '../../../src/warehouse/state/read-state.js';
import { StateWriter } from '../../../src/warehouse/state/state-writer.js';
import { failureOf } from '../../support/failure.js';

/** Files in memory, so that bytes can be counted and a process can be cut off at any write. */
function memoryStore() {
  const files = new Map();
  const usage = { written: 0, writesLeft: Infinity };
  const write = async (path, text) => {
    if (usage.writesLeft-- <= 0) throw new Error('killed');
    usage.written += text.length;
    files.set(path, text);
  };
  const hdfs = {
    write,
    read: async (path) => (files.has(path) ? Buffer.from(files.get(path)) : undefined),
    remove: async (path) => files.delete(path),
    list: async (dir) =>
      [...files]
        .filter(([path]) => path.startsWith(`${dir}/`))
        .map(([path, text]) => ({ name: path.slice(dir.length + 1), length: text.length })),
  };
  const store = { hdfs, path: (...parts) => parts.join('/') };
  const lock = { commit: (path, document) => write(path, JSON.stringify(document)) };
  const stored = () => [...files.values()].reduce((sum, text) => sum + text.length, 0);
  return { store, files, usage, stored, open: () => StateWriter.open(store, lock) };
}

const newSegment = () => {
  const id = `d__t_${randomBytes(6).toString('hex')}`;
  return { id, table: id, rows: 1 };
};
const newVersion = (segments = [newSegment()]) => ({
  id: randomBytes(8).toString('hex'),
  fingerprint: 'f'.repeat(32),
  definition: 'd'.repeat(32),
  inputs: {},
  vars: {},
  run: 'run',
  builtAt: '2020-01-01T00:00:00.000Z',
  tables: { 'd.t': { columns: [{ name: 'n', type: 'int' }], segments } },
  artifacts: {},
  audits: [],
  notes: [],
});
const plain = (value) => JSON.parse(JSON.stringify(value));

async function publish(writer, name, version) {
  const { current } = writer.node(name);
  writer.update(name, { current: version, earlier: current ? [{ version: current }] : [] });
  await writer.save();
}

describe('the stored state', () => {
  it('reads back as it was written, and so does its copy, after any changes', async () => {
    const change = fc.tuple(fc.constantFrom('publish', 'publish', 'grow', 'drop', 'reopen'), fc.nat(12));
    const property = fc.asyncProperty(fc.array(change, { maxLength: 150, size: 'max' }), async (changes) => {
      const { store, open } = memoryStore();
      let writer = await open();
      for (const [what, number] of changes) {
        const name = `d.n${number}`;
        const segments = writer.node(name).current?.tables['d.t'].segments ?? [];
        if (what === 'publish') await publish(writer, name, newVersion());
        if (what === 'grow')
          await publish(
            writer,
            name,
            newVersion([...segments.slice(5), ...Array.from({ length: 60 }, newSegment)]),
          );
        if (what === 'drop') writer.remove(name);
        if (what !== 'reopen') continue;
        await writer.close();
        const before = plain(writer.state);
        writer = await open();
        expect(plain(writer.state)).to.deep.equal(before);
      }
      await writer.close();
      expect(plain(await readState(store))).to.deep.equal(plain(writer.state));
      expect(plain((await readCopy(store, 'backup')).state)).to.deep.equal(plain(writer.state));
    });
    await fc.assert(property, { seed: 7, numRuns: 15 });
  });

  it('costs about the same for each publish, however many nodes there are', async () => {
    const perNode = async (count) => {
      const { usage, stored, open } = memoryStore();
      const writer = await open();
      for (let number = 0; number < count; number++) await publish(writer, `d.n${number}`, newVersion());
      await writer.close();
      return { written: usage.written / count, stored: stored() / count };
    };
    const few = await perNode(200);
    const many = await perNode(2000);
    expect(many.written / few.written).to.be.below(1.3);
    expect(many.stored / few.stored).to.be.below(1.1);
  });

  it('writes little to add one segment to thousands', async () => {
    const { usage, open } = memoryStore();
    const segments = Array.from({ length: 5000 }, newSegment);
    const first = await open();
    await publish(first, 'd.t', newVersion(segments));
    await first.close();
    const whole = usage.written;
    const second = await open();
    await publish(
      second,
      'd.t',
      newVersion([...second.node('d.t').current.tables['d.t'].segments, newSegment()]),
    );
    await second.close();
    expect(usage.written - whole).to.be.below(whole / 10);
  });

  it('moves from format 1 to format 2 in one step, wherever it is killed', async () => {
    const nodes = Object.fromEntries(
      Array.from({ length: 100 }, (_, n) => [
        `d.n${n}`,
        { current: newVersion(), earlier: [], doubt: 'why' },
      ]),
    );
    const formats = [];
    for (let writes = 0; writes <= 4; writes++) {
      const { store, files, usage, open } = memoryStore();
      files.set('state.json', JSON.stringify({ format: 1, nodes, preserved: ['kept'] }));
      usage.writesLeft = writes;
      await (await open()).close().catch(() => undefined);
      const state = await readState(store);
      expect(state.preserved).to.deep.equal(['kept']);
      for (const [name, { current }] of Object.entries(nodes))
        expect(plain(state.nodes[name])).to.deep.equal({
          current,
          earlier: [],
          staleReason: 'why',
          hadRows: true,
        });
      formats.push(JSON.parse(files.get('state.json')).format);
    }
    expect(formats).to.deep.equal([1, 1, 2, 2, 2]);
  });

  it('is damaged when a file of records is lost, and its copy is not', async () => {
    const { store, files, open } = memoryStore();
    const writer = await open();
    for (let number = 0; number < 100; number++) await publish(writer, `d.n${number}`, newVersion());
    await writer.close();
    files.delete([...files.keys()].find((path) => /^state\/\w+\.json$/.test(path)));
    expect((await failureOf(readState(store))).message).to.match(/damaged[^]*farehouse repair/);
    expect(Object.keys((await readCopy(store, 'backup')).state.nodes)).to.have.length(100);
  });
});
