import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { parse } from 'yaml';
import { packageFile } from '../../src/package-file.js';
import { succeed } from './succeed.js';

describe('the deployment files', () => {
  const dir = mkdtempSync(join(tmpdir(), 'farehouse test '));
  after(() => rmSync(dir, { recursive: true }));

  /** What the Vagrantfile forwards and runs. Vagrant has no command that prints it, so a copy gets last lines that do. */
  async function vagrantConfig(settings: NodeJS.ProcessEnv) {
    const show = `config.vm.networks.each { |_, n| puts "forward #{n[:host_ip]}:#{n[:host]}:#{n[:guest]}" }
      config.vm.provisioners.each { |p| puts "run #{p.config.inline}" }`;
    const text = readFileSync(packageFile('Vagrantfile'), 'utf8');
    writeFileSync(join(dir, 'Vagrantfile'), text.replace(/end\n$/, `${show}\nend\n`));
    const env = { VAGRANT_HOME: join(dir, 'home'), VAGRANT_CHECKPOINT_DISABLE: '1', ...settings };
    const shown = await succeed('vagrant', ['validate', '--ignore-provider'], { cwd: dir, env });
    expect(shown).to.include('validated successfully');
    return {
      forwarded: [...new Set(shown.match(/(?<=^forward ).*/gm))],
      command: /^run (.*)/m.exec(shown)?.[1],
    };
  }

  async function composeConfig(files: string[], env?: NodeJS.ProcessEnv) {
    const args = files.flatMap((name) => ['-f', packageFile('docker', name)]);
    return parse(await succeed('docker-compose', [...args, 'config'], { env }));
  }

  const hostsOf = (ports: (string | { host_ip: string })[]) =>
    ports.map((port) => (typeof port === 'string' ? port.split(':')[0] : port.host_ip));

  it('are a valid Vagrantfile, which forwards to loopback only and can be moved', async () => {
    const { forwarded } = await vagrantConfig({ FAREHOUSE_PORT_BASE: '19000' });
    expect(forwarded).to.deep.equal(
      ['19000:9870', '19001:9864', '19002:10000', '19003:8998'].map((ports) => `127.0.0.1:${ports}`),
    );
  });

  it("are a Vagrantfile that passes the lab's flags on, and forwards a secure lab's KDC", async () => {
    const FAREHOUSE_LAB_FLAGS = '--secure --yarn --spark 4';
    const { forwarded, command } = await vagrantConfig({ FAREHOUSE_PORT_BASE: '19000', FAREHOUSE_LAB_FLAGS });
    expect(forwarded).to.have.length(5).and.include('127.0.0.1:19009:8888');
    expect(command).to.equal(
      `sh /vagrant/scripts/provision.sh --systemd --bind 0.0.0.0 ${FAREHOUSE_LAB_FLAGS}`,
    );
  });

  it('are a valid compose file, which publishes on loopback only', async () => {
    const { services, volumes } = await composeConfig(['compose.yaml']);
    expect(hostsOf(services.lab.ports)).to.deep.equal(Array(4).fill('127.0.0.1'));
    expect(services.scheduler).not.to.have.property('ports');
    expect(volumes).to.have.keys('farehouse-lab');
  });

  it("are compose files that pass the lab's flags on, and put the scheduler beside a secure lab's keys", async () => {
    const env = { FAREHOUSE_LAB_FLAGS: '--yarn --spark 4' };
    const plain = await composeConfig(['compose.yaml'], env);
    expect(plain.services.lab.build.args.LAB_FLAGS).to.equal('--yarn --spark 4');
    const { lab, scheduler } = (await composeConfig(['compose.yaml', 'compose.secure.yaml'], env)).services;
    for (const { build } of [lab, scheduler])
      expect(build.args).to.deep.equal({ UID: '1000', LAB_FLAGS: '--secure --yarn --spark 4' });
    expect(hostsOf(lab.ports)).to.deep.equal(Array(5).fill('127.0.0.1'));
    expect(scheduler.network_mode).to.equal('service:lab');
    expect(JSON.stringify(scheduler.volumes)).to.include('/var/lib/farehouse').and.include('/srv/farehouse');
  });

  it('are scripts that shellcheck passes', () =>
    succeed('shellcheck', ['scripts/provision.sh', 'test/deploy/clean-root.sh'], { cwd: packageFile() }));
});
