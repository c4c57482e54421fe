import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { packageFile } from '../../src/package-file.js';
import { start } from '../support/cli.js';

/** Does what docs/tutorial.md says, in `dir`: saves its files, runs its commands, and compares their output with its own. */
export async function followTutorial(dir: string, env: NodeJS.ProcessEnv): Promise<void> {
  const page = readFileSync(packageFile('docs', 'tutorial.md'), 'utf8');
  let cwd = dir;
  let printed = '';
  let compared = 0;
  for (const [, prose, language, block] of page.matchAll(/([^]*?)^```(\w+)\n([^]*?)^```$/gm)) {
    if (language === 'sh') {
      const { code, stdout, stderr } = await start('sh', ['-ec', `${block}pwd`], { cwd, env }).done;
      expect(code, `${block}\n${stdout}\n${stderr}`).to.equal(0);
      const lastLine = stdout.lastIndexOf('\n', stdout.length - 2) + 1;
      printed = stdout.slice(0, lastLine);
      cwd = stdout.slice(lastLine, -1);
    } else if (language === 'text') {
      expect(printed.slice(-block.length)).to.equal(block);
      compared++;
    } else {
      const [, verb, file] =
        /(Save|Add) this (?:as|to) `(.+?)`/.exec(prose) ?? expect.fail(`Where does this go?\n${block}`);
      (verb === 'Save' ? writeFileSync : appendFileSync)(join(cwd, file), block);
    }
  }
  expect(compared).to.equal(5);
  const charts = readFileSync(join(cwd, 'report.html'), 'utf8').match(/<svg[^]*?<\/svg>/g) ?? [];
  expect(charts.filter((chart) => chart.includes('Saddle') && chart.includes('Helmet'))).not.to.be.empty;
}
