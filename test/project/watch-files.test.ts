import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { watchFiles } from '../../src/project/watch-files.js';

describe("watching a project's files", () => {
  const dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'));
  after(() => rmSync(dir, { recursive: true }));

  it('gives the files that were added or removed while the caller was busy, and no others', async () => {
    mkdirSync(join(dir, 'hql/d'), { recursive: true });
    writeFileSync(join(dir, 'hql/d/old.sql'), 'select 1');
    const edits = watchFiles(dir, new AbortController().signal);
    expect((await edits.next()).value).to.deep.equal([]);
    rmSync(join(dir, 'hql/d/old.sql'));
    for (const name of ['new.sql', 'new.sql~']) writeFileSync(join(dir, 'hql/d', name), 'select 2');
    expect((await edits.next()).value).to.have.members(['hql/d/old.sql', 'hql/d/new.sql']);
  });
});
