import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { farehouse } from '../support/cli.js';

describe('the command line', () => {
  const dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'));
  after(() => rmSync(dir, { recursive: true }));

  it('exits 2 for wrong usage, and suggests the command', async () => {
    const { code, stderr } = await farehouse(['stauts']);
    expect(code).to.equal(2);
    expect(stderr).to.include('Did you mean status?');
  });

  it('exits 2 outside a project, and says so in JSON too', async () => {
    const { code, stdout } = await farehouse(['--json', 'run'], { cwd: dir });
    expect(code).to.equal(2);
    expect(JSON.parse(stdout))
      .to.include({ ok: false })
      .and.have.property('error')
      .that.includes('farehouse init');
  });

  it('refuses a wrong selector before it touches a service', async () => {
    writeFileSync(
      join(dir, 'farehouse.yaml'),
      'name: test\nprofiles: { away: { webhdfs: "http://127.0.0.1:1", jdbc: "jdbc:hive2://127.0.0.1:1" } }',
    );
    const { code, stderr } = await farehouse(['run', 'd.nothing', '--project', dir, '--profile', 'away']);
    expect(code).to.equal(2);
    expect(stderr).to.include('no node `d.nothing`');
  });
});
