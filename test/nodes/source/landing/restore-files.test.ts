import { expect } from 'chai';
import { listingOf } from '../../../../src/nodes/source/build/listing.js';
import type { FileList } from '../../../../src/nodes/source/landing/file-list.js';
import { observeManifest } from '../../../../src/nodes/source/landing/observe-files.js';
import { rollBackList } from '../../../../src/nodes/source/landing/restore-files.js';
import { arrive, contentsOf, emptyList } from './lists.js';

const listed = (list: FileList) => structuredClone(list.toManifest().files);
const stampOf = (list: FileList) => observeManifest(list.toManifest()).stamp;

describe('rolling the list of files back', () => {
  /** Between two versions, `a` is replaced, `b` unloaded and `d` added. */
  function history() {
    const list = emptyList();
    for (const name of ['a', 'b', 'c']) arrive(list, name, `${name}1`);
    const target = listed(list);
    const stamp = stampOf(list);
    arrive(list, 'a', 'a2');
    list.unload(list.get('b')!);
    arrive(list, 'd', 'd1');
    const current = listed(list);
    return { list, stamp, undo: (from: FileList) => rollBackList(from.toManifest(), target, current) };
  }

  it('gives the files that the version had, also when it is done twice', () => {
    const { list, stamp, undo } = history();
    arrive(list, 'copy of d', 'd1');
    for (const restored of [undo(list), undo(undo(list))]) {
      expect(contentsOf(restored)).to.deep.equal({ a: 'a1', b: 'b1', c: 'c1' });
      expect(stampOf(restored)).to.equal(stamp);
    }
  });

  it('keeps the loads and unloads that no run has seen', () => {
    const { list, undo } = history();
    arrive(list, 'd', 'd2');
    arrive(list, 'e', 'e1');
    list.unload(list.get('c')!);
    for (const restored of [undo(list), undo(undo(list))])
      expect(contentsOf(restored)).to.deep.equal({ a: 'a1', b: 'b1', d: 'd2', e: 'e1' });
  });

  it('counts returning content once when it has been loaded again under another name', () => {
    const { list, undo } = history();
    arrive(list, 'e', 'b1');
    const restored = undo(list);
    expect(restored.get('b')!.contents[0].part).to.equal(restored.get('e')!.contents[0].part);
  });

  it('keeps what it undid from watches and folders, until it changes or is named', () => {
    const { list, undo } = history();
    const restored = undo(list);
    arrive(restored, 'a', 'a2', { isWatch: true });
    expect(arrive(restored, 'd', 'd1', { isFound: true }).message).to.include('was rolled back');
    expect(contentsOf(restored)).to.deep.equal({ a: 'a1', b: 'b1', c: 'c1' });
    arrive(restored, 'a', 'a3', { isWatch: true });
    arrive(restored, 'd', 'd1');
    expect(contentsOf(restored)).to.deep.equal({ a: 'a3', b: 'b1', c: 'c1', d: 'd1' });
  });

  it('finds the files and members in a version of format 1', () => {
    const counts = { bytes: 1, lines: 2, rows: 1, rejects: 0, skipped: 1, withheld: 0, reasons: {} };
    const files = ['wow!.csv', 'all.zip!a.csv', 'all.zip!b.csv'].map((file, at) => ({
      id: `${at}`,
      file,
      ...counts,
    }));
    const version = { builtAt: '', details: { format: 1, files, overlaps: [], refusals: [] } };
    expect(
      listingOf(version, []).map(({ name, contents }) => [name, contents.map(({ member }) => member)]),
    ).to.deep.equal([
      ['wow!.csv', [undefined]],
      ['all.zip', ['a.csv', 'b.csv']],
    ]);
  });
});
