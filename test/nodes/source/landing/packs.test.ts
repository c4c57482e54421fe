import { expect } from 'chai';
import { keepLines, tagLines } from '../../../../src/nodes/source/landing/packs.js';
import { loosePacks } from '../../../../src/nodes/source/landing/part-files.js';
import { emptyManifest, type Manifest } from '../../../../src/nodes/source/landing/manifest.js';

const [A, B] = ['a'.repeat(16), 'b'.repeat(16)];

describe('packs', () => {
  const pack = Buffer.concat([
    tagLines(A, Buffer.from('1,é\r\n2,x\r\n')),
    tagLines(B, Buffer.from(`${A}\n`)),
  ]);

  it("begin each line with its part's id", () => {
    expect(String(pack)).to.equal(`${A}1,é\r\n${A}2,x\r\n${B}${A}\n`);
    expect(tagLines(A, Buffer.alloc(0))).to.have.length(0);
  });

  it('give up the lines of some parts, whatever the lines hold', () => {
    expect(String(keepLines(pack, new Set([A])))).to.equal(`${A}1,é\r\n${A}2,x\r\n`);
    expect(String(keepLines(pack, new Set([B])))).to.equal(`${B}${A}\n`);
  });

  it('are loose once a part with lines is gone', () => {
    const file = { name: 'c.pack', bytes: pack.length };
    const parts = [
      { id: A, bytes: 11, lines: 2, pack: file },
      { id: B, bytes: 17, lines: 1, pack: file },
    ] as Manifest['parts'];
    expect(loosePacks({ ...emptyManifest(), parts })).to.deep.equal([]);
    expect(loosePacks({ ...emptyManifest(), parts: parts.slice(1) })).to.deep.equal([file]);
  });
});
