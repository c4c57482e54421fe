import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { packageFile } from '../../src/package-file.js';
import { start } from '../support/cli.js';
import { spareLab, type SpareLab } from '../tools/lab/spare-lab.js';
import { followTutorial } from './follow-tutorial.js';
import { succeed } from './succeed.js';

// It installs what is committed.
describe('the installed package', function () {
  this.timeout(3_600_000);
  let dir: string;
  let clone: string;
  let lab: SpareLab;
  const folder = (name: string) => mkdirSync(join(dir, name)) ?? join(dir, name);
  // `npm run` leaves its own settings in the environment, and a user's shell has none of them.
  const shell = Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_/.test(name))
      .map((name) => [name, undefined]),
  );
  const npm = (cwd: string, ...args: string[]) =>
    succeed('npm', [...args, '--prefer-offline'], { cwd, env: shell });
  const withCommands = (bin: string) => {
    expect(readdirSync(bin)).to.include.members(['farehouse', 'farehouse-beeline']);
    return { ...lab.env, PATH: bin + delimiter + process.env.PATH };
  };

  before(async () => {
    dir = mkdtempSync(join(tmpdir(), 'farehouse package '));
    clone = join(dir, 'the clone');
    await succeed('git', ['clone', '--quiet', packageFile(), clone]);
  });
  beforeEach(async () => (lab = await spareLab(21800, {}, 'farehouse home ')));
  afterEach(() => lab.destroy());
  after(() => rmSync(dir, { recursive: true }));

  it('from `npm pack`, follows the tutorial, passes `doctor` and holds the flight warehouse', async () => {
    await npm(clone, 'ci', '--ignore-scripts');
    const tarball = (await npm(clone, 'pack')).trim().split('\n').at(-1);
    await npm(clone, 'install', '--global', '--prefix', folder('global prefix'), `./${tarball}`);
    rmSync(join(clone, 'dist'), { recursive: true });
    const options = { cwd: folder('my work'), env: withCommands(join(dir, 'global prefix', 'bin')) };
    await followTutorial(options.cwd, options.env);
    expect(await succeed('farehouse', ['doctor'], options)).to.include('7 ok');

    const flights = `farehouse init 'my flights' && cd 'my flights'
      farehouse generate files --dataset db1b --rows 2000
      farehouse load db1b.bts_flight files/db1b
      farehouse run +db1b.fare_forest --var tuning=quick
      farehouse types -o tables.d.ts`;
    await succeed('sh', ['-ec', flights], options);
    expect(existsSync(join(options.cwd, 'my flights', 'tables.d.ts'))).to.equal(true);
  });

  it('from a local git URL and without what Kerberos needs, follows the tutorial', async () => {
    const cwd = folder('my other work');
    await npm(cwd, 'install', '--prefix', cwd, `git+${pathToFileURL(clone).href}`);
    rmSync(join(cwd, 'node_modules', 'koffi'), { recursive: true });
    const env = withCommands(join(cwd, 'node_modules', '.bin'));
    await followTutorial(cwd, env);
    const url = `${lab.endpoints.jdbc};principal=hive/_HOST@FAREHOUSE.TEST`;
    const { stderr } = await start('farehouse-beeline', ['-u', url, '-e', 'select 1'], { cwd, env }).done;
    expect(stderr).to.match(/Kerberos cannot be used on this machine.*optional packages/);
  });
});
