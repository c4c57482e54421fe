import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { replaceFile } from '../src/replace-file.js';

describe('replacing a file', () => {
  let dir: string;
  beforeEach(() => void (dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'))));
  afterEach(() => rmSync(dir, { recursive: true }));

  it('makes its folder, and leaves the new content alone in it', () => {
    replaceFile(join(dir, 'a', 'b.txt'), 'old');
    replaceFile(join(dir, 'a', 'b.txt'), 'new');
    expect(readdirSync(join(dir, 'a'))).to.deep.equal(['b.txt']);
    expect(readFileSync(join(dir, 'a', 'b.txt'), 'utf8')).to.equal('new');
  });

  it('names the file when it fails, and leaves no draft', () => {
    mkdirSync(join(dir, 'taken'));
    expect(() => replaceFile(join(dir, 'taken'), 'text')).to.throw(/taken cannot be written \(EISDIR\)/);
    expect(readdirSync(dir)).to.deep.equal(['taken']);
  });
});
