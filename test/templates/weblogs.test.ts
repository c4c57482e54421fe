import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { packageFile } from '../../src/package-file.js';
import { openProject } from '../../src/run/open-project.js';
import { start } from '../support/cli.js';

const dir = packageFile('templates', 'weblogs');

describe('the files of the web log example', () => {
  it('are on its page as they are', () => {
    const page = readFileSync(packageFile('docs', 'weblogs.md'), 'utf8');
    const nodes = [...openProject({ dir }).nodes.values()];
    expect(nodes).to.have.length(6);
    for (const { file } of nodes)
      expect(page, file.path).to.include(readFileSync(`${dir}/${file.path}`, 'utf8'));
  });

  for (const days of [[], ['2023-02-29'], ['2024-03-02', '2024-03-01'], ['yesterday']]) {
    it(`put no logs for the days [${days}]`, async () => {
      // With no PATH, a script that went on could not find a lab to write to.
      const { code, stderr } = await start(process.execPath, ['put-logs.mjs', ...days], {
        cwd: dir,
        env: { PATH: '' },
      }).done;
      expect([code, stderr.slice(0, 6)]).to.deep.equal([1, 'Usage:']);
    });
  }
});
