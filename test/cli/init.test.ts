import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { packageFile } from '../../src/package-file.js';
import { createProject } from '../../src/project/create-project.js';
import { openProject } from '../../src/run/open-project.js';
import { farehouse } from '../support/cli.js';

describe('init', () => {
  let cwd: string;
  beforeEach(() => (cwd = mkdtempSync(join(tmpdir(), 'farehouse-test-'))));
  afterEach(() => rmSync(cwd, { recursive: true }));

  it('writes the whole flight warehouse', async () => {
    const { stdout } = await farehouse(['init', 'my flights', '--json'], { cwd });
    const { dir, files } = JSON.parse(stdout);
    expect(files).to.include.members(['.gitignore', 'farehouse.yaml', 'hql/db1b/bts_flight.source.yaml']);
    const nodesOf = (project: string) => [...openProject({ dir: project }).nodes.keys()];
    expect(nodesOf(dir)).to.deep.equal(nodesOf(packageFile()));
  });

  it('writes the web log example, with the script that makes its logs', async () => {
    const { stdout } = await farehouse(['init', '--example', 'weblogs', '--json'], { cwd });
    expect(JSON.parse(stdout).files).to.include.members(['.gitignore', 'put-logs.mjs']);
    const { settings, nodes } = openProject({ dir: cwd });
    expect([settings.name, nodes.size]).to.deep.equal(['weblogs', 6]);
  });

  it('writes nothing for an unknown example, or for one that is to be empty', async () => {
    const unknown = await farehouse(['init', '--example', 'logs'], { cwd });
    expect(unknown.stderr).to.include('flights, weblogs');
    const both = await farehouse(['init', '--example', 'weblogs', '--empty'], { cwd });
    expect([unknown.code, both.code, readdirSync(cwd)]).to.deep.equal([2, 2, []]);
  });

  for (const [folder, name] of [
    ['Café Sales', 'cafe-sales'],
    ['2026', '2026'],
    ['数据', 'warehouse'],
  ]) {
    it(`names an empty project in ${folder} ${name}`, () => {
      createProject(join(cwd, folder), { empty: true });
      const { settings, nodes } = openProject({ dir: join(cwd, folder) });
      expect([settings.name, nodes.size]).to.deep.equal([name, 0]);
    });
  }

  it('has examples in the empty project that are valid', () => {
    createProject(cwd, { empty: true });
    const file = join(cwd, 'farehouse.yaml');
    writeFileSync(file, readFileSync(file, 'utf8').replace(/^# (?=\w+:$| +\w+:)/gm, ''));
    const { settings } = openProject({ dir: cwd });
    expect([settings.vars, settings.schedules, settings.profiles].flatMap(Object.keys)).to.deep.equal([
      'countries',
      'nightly',
      'production',
    ]);
  });

  it('overwrites nothing', async () => {
    writeFileSync(join(cwd, '.gitignore'), 'mine');
    mkdirSync(join(cwd, 'hql', 'db1b'), { recursive: true });
    writeFileSync(join(cwd, 'hql', 'db1b', 'report.yaml'), '');
    expect(() => createProject(cwd)).to.throw('report.yaml exists, so nothing was written');
    expect(existsSync(join(cwd, 'farehouse.yaml'))).to.equal(false);
    expect(readdirSync(join(cwd, 'hql', 'db1b'))).to.deep.equal(['report.yaml']);

    createProject(cwd, { empty: true });
    expect(readFileSync(join(cwd, '.gitignore'), 'utf8')).to.equal('mine');
    const again = await farehouse(['init'], { cwd });
    expect([again.code, again.stderr.includes('already holds a project')]).to.deep.equal([2, true]);
  });
});
