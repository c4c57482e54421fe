import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { parse } from 'yaml';
import { packageFile } from '../../src/package-file.js';
import { succeed } from './succeed.js';

describe('the deployment files', () => {
  const dir = mkdtempSync(join(tmpdir(), 'farehouse test '));
  after(() => rmSync(dir, { recursive: true }));

  it('are a valid Vagrantfile, which forwards to loopback only and can be moved', async () => {
    cpSync(packageFile('Vagrantfile'), join(dir, 'Vagrantfile'));
    const env = {
      VAGRANT_HOME: join(dir, 'home'),
      VAGRANT_CHECKPOINT_DISABLE: '1',
      FAREHOUSE_PORT_BASE: '19000',
    };
    expect(await succeed('vagrant', ['validate', '--ignore-provider'], { cwd: dir, env })).to.include(
      'validated successfully',
    );
    // Vagrant has no command that prints a configuration, so the copy gets a last line that does.
    const show = 'config.vm.networks.each { |_, n| puts "forward #{n[:host_ip]}:#{n[:host]}:#{n[:guest]}" }';
    writeFileSync(
      join(dir, 'Vagrantfile'),
      readFileSync(packageFile('Vagrantfile'), 'utf8').replace(/end\n$/, `${show}\nend\n`),
    );
    const shown = await succeed('vagrant', ['validate', '--ignore-provider'], { cwd: dir, env });
    expect([...new Set(shown.match(/(?<=^forward ).*/gm))]).to.deep.equal(
      ['19000:9870', '19001:9864', '19002:10000', '19003:8998'].map((ports) => `127.0.0.1:${ports}`),
    );
  });

  it('are a valid compose file, which publishes on loopback only', async () => {
    const { services, volumes } = parse(
      await succeed('docker-compose', ['-f', packageFile('docker/compose.yaml'), 'config']),
    );
    const hosts = services.lab.ports.map((port: string | { host_ip: string }) =>
      typeof port === 'string' ? port.split(':')[0] : port.host_ip,
    );
    expect(hosts).to.deep.equal(Array(4).fill('127.0.0.1'));
    expect(services.scheduler).not.to.have.property('ports');
    expect(volumes).to.have.keys('farehouse-lab');
  });

  it('are scripts that shellcheck passes', () =>
    succeed('shellcheck', ['scripts/provision.sh', 'test/deploy/clean-root.sh'], { cwd: packageFile() }));
});
