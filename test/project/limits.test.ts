import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { UsageError } from '../../src/errors.js';
import { listFiles } from '../../src/project/project-files.js';
import { projectOf } from '../support/project.js';

const times = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('');
const settings = (vars: string) => ({ 'farehouse.yaml': `name: t\nvars:\n${vars}` });

describe("the limits on a project's files", () => {
  const doubling = (join: (alias: string) => string) =>
    settings(`  a0: &a0 { k: 1 }\n${times(40, (n) => `  a${n + 1}: &a${n + 1} ${join(`*a${n}`)}\n`)}`);

  for (const [name, files, message] of [
    ['a large model', { 'hql/d/a.hql': ' '.repeat(17 << 20) }, /a\.hql is 17 MB.*16 MB/],
    ['large YAML', settings('#'.repeat(3 << 20)), /farehouse\.yaml is 3\.1 MB.*2 MB/],
    ['deep brackets', { 'hql/d/a.hql': `select ${'('.repeat(5000)}` }, /a\.hql:1:1008 .*1000 deep/],
    ['deep YAML', settings(`  a: ${'['.repeat(100_000)}`), /farehouse\.yaml:3:\d+ .*64 deep/],
    ['deep folders', { [`hql/${'d/'.repeat(40)}a.hql`]: 'select 1' }, /32 folders deep/],
    ['aliases that multiply', doubling((alias) => `[${alias}, ${alias}]`), /500,000 values/],
    ['merges that multiply', doubling((alias) => `{ <<: [${alias}, ${alias}] }`), /500,000 values/],
    ['an alias inside its own value', settings('  a: &a [*a]'), /yaml:3:10 .*alias \*a/],
    ['too many aliases', settings(`  a: &a 1\n  b: [${'*a, '.repeat(5001)}]`), /5,000 YAML aliases/],
  ] as [string, Record<string, string>, RegExp][]) {
    it(`refuse ${name}, in a few lines`, () => {
      const error = expect(() => projectOf(files)).to.throw(UsageError, message);
      error.with.property('message').that.has.length.below(1000);
    });
  }

  it('let one anchor serve hundreds of values', () => {
    const { vars } = projectOf(settings(`  a: &a x\n${times(300, (n) => `  v${n}: *a\n`)}`));
    expect(vars.v299).to.equal('x');
  });

  it('refuse a link that leads back to its own folder', () => {
    const dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'));
    try {
      mkdirSync(join(dir, 'hql/d'), { recursive: true });
      symlinkSync('..', join(dir, 'hql/d/again'));
      expect(() => listFiles(dir, 'hql')).to.throw(UsageError, 'hql/d/again is a link');
    } finally {
      rmSync(dir, { recursive: true });
    }
  });
});
