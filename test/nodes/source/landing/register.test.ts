import { expect } from 'chai';
import { FileList } from '../../../../src/nodes/source/landing/file-list.js';
import { saveNowAndThen } from '../../../../src/nodes/source/landing/land-inputs.js';
import { emptyManifest } from '../../../../src/nodes/source/landing/manifest.js';
import { arrive, contentsOf, emptyList } from './lists.js';

const WATCH = { isWatch: true };

describe('the list of files', () => {
  it('keeps an unloaded file from a watch until its content changes', () => {
    const list = emptyList();
    arrive(list, 'a', 'one', WATCH);
    list.unload(list.get('a')!);
    expect(arrive(list, 'a', 'one', WATCH).surplus).to.have.length(1);
    expect(contentsOf(list)).to.deep.equal({});
    expect(arrive(list, 'a', 'two', WATCH).status).to.equal('landed');
  });

  it('keeps out a file of which an earlier format has only the stamp, when its mode changes and then its time', () => {
    const list = new FileList({ ...emptyManifest(), passed: [{ name: 'a', stamp: '9-100-100-7' }] });
    arrive(list, 'a', 'one', { ...WATCH, stamp: '9-100-200-7' });
    arrive(list, 'a', 'one', { ...WATCH, stamp: '9-300-300-7' });
    expect(contentsOf(list)).to.deep.equal({});
  });

  it('does not unload, as a copy, a file that had other content before', () => {
    const list = emptyList();
    for (const [name, content] of [
      ['a', 'one'],
      ['b', 'two'],
      ['b', 'one'],
      ['c', 'one'],
    ])
      arrive(list, name, content);
    list.unload(list.get('a')!);
    expect(contentsOf(list)).to.deep.equal({ b: 'one' });
  });

  it('keeps replaced text until nothing needs it', () => {
    const list = emptyList();
    arrive(list, 'a', 'one');
    const [{ id }] = list.toManifest().parts;
    arrive(list, 'a', 'two');
    list.retireUnused(new Set([id]));
    expect([...list.retired]).to.deep.equal([]);
    list.retireUnused(new Set());
    expect([...list.retired]).to.deep.equal([id]);
  });
});

describe('a load of ten times the files', () => {
  it('looks at the stored files and parts ten times as often', () => {
    const looks = (count: number) => {
      const first = emptyList();
      for (let at = 0; at < count; at++) arrive(first, `f${at}`, `old ${at % (count / 2)}`);
      let reads = 0;
      const watched = <T extends object>(entry: T) =>
        new Proxy(entry, { get: (target, key) => (reads++, Reflect.get(target, key)) });
      const manifest = first.toManifest();
      const list = new FileList({
        ...manifest,
        files: manifest.files.map(watched),
        parts: manifest.parts.map(watched),
      });
      for (let at = 0; at < count; at++) arrive(list, `f${at}`, at % 2 ? 'same' : `new ${at}`);
      for (let at = 0; at < count; at += 2) list.unload(list.get(`f${at}`)!);
      return reads;
    };
    expect(looks(2000) / looks(200)).to.be.within(9, 11);
  });

  it('spends no larger a share of its time on saving the manifest', async () => {
    for (const count of [100_000, 1_000_000]) {
      let clock = 0;
      let files = 0;
      const saveIfDue = saveNowAndThen({ save: async () => void (clock += files / 20) }, () => clock);
      for (; files < count; files += 100) {
        clock += 100;
        await saveIfDue();
      }
      expect(clock / count).to.be.within(1.001, 1.1);
    }
  });
});
