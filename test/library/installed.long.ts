import { cpSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { packageFile } from '../../src/package-file.js';
import { labServer } from '../clients/hive/lab-server.js';
import { start } from '../support/cli.js';
import { Sandbox } from '../support/sandbox.js';
import { compile, runProgram } from './consumer.js';

// This repository's `overrides` do not reach a project that depends on it, which gets hive-driver's own thrift.
describe('the package as npm installs it', () => {
  let box: Sandbox;
  const run = async (command: string, ...args: string[]): Promise<string> => {
    const { code, stdout, stderr } = await start(command, args, { cwd: box.dir }).done;
    expect(code, stderr).to.equal(0);
    return stdout;
  };

  before(async () => {
    const manifest = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
    box = new Sandbox({
      'package.json': '{ "type": "module" }',
      'package/package.json': JSON.stringify({ ...manifest, scripts: {} }),
      'hql/shop/one.hql': 'select 9007199254740993L as id',
    });
    cpSync(packageFile('dist'), box.path('package/dist'), { recursive: true });
    await run(
      'npm',
      'install',
      '--install-links',
      '--prefer-offline',
      '--ignore-scripts',
      '--no-audit',
      './package',
    );
  });
  after(() => box.destroy());

  it('runs farehouse-beeline', async () => {
    const args = [
      '-u',
      (await labServer()).url,
      '--outputformat=csv2',
      '-e',
      'select id from range(0, 200000, 1, 2)',
    ];
    const lines = (await run('node_modules/.bin/farehouse-beeline', ...args)).split('\n');
    expect([lines.length, lines.at(-2)]).to.deep.equal([200_002, '199999']);
  });

  it('runs and types a program', async () => {
    const program = `import { openProject } from 'farehouse';
      const project = await openProject({ namespace: '${box.namespace}' });
      await project.run();
      const ids: (bigint | null)[] = await project.knex('shop.one').pluck('id');
      console.log(ids);
      // @ts-expect-error
      project.knex('shop.one').select('ib');
      await project.close();`;
    expect(await runProgram(box, program)).to.equal('[ 9007199254740993n ]\n');
    await run('node_modules/.bin/farehouse', '--namespace', box.namespace, 'types');
    expect(compile(box, program)).to.deep.equal([]);
  });
});
