import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { connect } from '../../src/clients/hive/connect.js';
import { ensureLab } from '../../src/tools/lab/ensure-lab.js';
import { archiveOf } from '../../src/tools/lab/config/archive-file.js';
import { labHome } from '../../src/tools/lab/config/home.js';
import { readLab, saveSettings } from '../../src/tools/lab/config/lab.js';
import { labProcesses, startTime } from '../../src/tools/lab/processes/processes.js';
import type { LabStatus } from '../../src/tools/lab/status.js';
import { endProcesses } from '../../src/tools/lab/stop-lab.js';
import { until } from '../faults/plan.js';
import { farehouse, startFarehouse, type Running } from '../support/cli.js';
import { softwareWithoutArchive, usesArchive } from '../tools/lab/class-archive.js';
import { spareLab, type SpareLab } from '../tools/lab/spare-lab.js';

// One life of one lab: each test goes on from the one before.
describe('the lab, in a folder with spaces', () => {
  let lab: SpareLab;
  let foreground: Running | undefined;
  let bystander: ReturnType<typeof spawn>;
  const names = () => labProcesses(lab.home).map(({ name }) => name);
  const command = (...args: string[]) => farehouse(['lab', ...args], { env: lab.env });
  const status = async (): Promise<LabStatus> => JSON.parse((await command('status', '--json')).stdout);
  const sql = async (statement: string) => {
    const session = await connect({ url: (await status()).jdbc });
    return (await session.query(statement).finally(() => session.close())).rows;
  };

  before(async () => {
    await ensureLab();
    lab = await spareLab(21700, {}, 'farehouse spare é ');
    saveSettings(readLab(lab.home, { software: softwareWithoutArchive(lab.home) }));
    bystander = spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)', lab.home.home], {
      stdio: 'ignore',
    });
  });
  after(async () => {
    bystander?.kill();
    await lab?.destroy();
    foreground?.child.kill();
  });

  it('starts once when two commands want it together', async () => {
    expect((await command('status', '--check')).code).to.equal(1);
    for (const { code, stderr } of await Promise.all([command('up'), command('up')]))
      expect(code, stderr).to.equal(0);
    expect(names().filter((name) => name !== 'job')).to.have.members([
      'namenode',
      'datanode',
      'thrift',
      'livy',
    ]);
    const found = await status();
    expect(found).to.include({
      running: true,
      webhdfs: 'http://127.0.0.1:21700',
      jdbc: 'jdbc:hive2://127.0.0.1:21702/default',
      livy: 'http://127.0.0.1:21703',
    });
    expect(existsSync(`${found.sparkHome}/bin/beeline`)).to.equal(true);
  });

  it("archives Spark's classes after its start, and tries again if that is stopped", async () => {
    const archive = archiveOf(readLab(lab.home).software);
    await until('the archiving', () => names().includes('job'));
    await endProcesses(lab.home, { only: ['job'] });
    await until('its files to go', () => !existsSync(`${archive}.list`));
    expect(readdirSync(dirname(archive)).filter((name) => name.startsWith('classes-'))).to.deep.equal([]);

    await lab.kill('livy');
    expect((await command('up')).stderr).to.include('in the background');
    await until('the archive', () => existsSync(archive), 540_000);
  });

  it('is not stopped for ports that are busy', async () => {
    const before = labProcesses(lab.home);
    const { code, stderr } = await command('up', '--port-base', process.env.FAREHOUSE_PORT_BASE as string);
    expect([code, /is in use/.test(stderr)]).to.deep.equal([1, true]);
    expect(labProcesses(lab.home)).to.deep.equal(before);
  });

  it('keeps a table through a crash, reused pids and a move to other ports', async () => {
    await sql("create table kept using parquet as select 'still here' as text");
    await Promise.all(['namenode', 'datanode', 'thrift', 'livy'].map((name) => lab.kill(name)));
    // After a reboot the recorded pids may be anybody's.
    const ready = lab.home.path('ready.json');
    writeFileSync(
      ready,
      JSON.stringify({ ...JSON.parse(readFileSync(ready, 'utf8')), pids: [bystander.pid] }),
    );
    expect((await status()).running).to.equal(false);

    foreground = startFarehouse(['lab', 'up', '--foreground', '--port-base', '21720'], { env: lab.env });
    while (!foreground.output.stdout.includes('Livy ')) {
      expect(foreground.child.exitCode, foreground.output.stderr).to.equal(null);
      await sleep(100);
    }
    expect((await status()).jdbc).to.include(':21722/');
    expect(await sql('select text from kept')).to.deep.equal([['still here']]);
  });

  it('has that archive in the Thrift server that it started next', function () {
    if (process.platform !== 'linux') this.skip();
    expect(usesArchive(lab.pid('thrift')!)).to.equal(true);
  });

  it('in the foreground, starts a service that died', async () => {
    const killed = lab.pid('livy');
    await lab.kill('livy');
    while (!(await status()).running) await sleep(500);
    expect(lab.pid('livy')).to.be.a('number').and.not.equal(killed);
    expect((await command('logs', 'livy')).stdout).to.include('21723');
  });

  it('goes down without ending any other process, and ends the foreground command', async () => {
    const others = labProcesses(labHome()).filter(({ name }) => name !== 'job');
    const own = labProcesses(lab.home);
    expect(JSON.parse((await command('down', '--json')).stdout)).to.deep.equal({
      running: false,
      stopped: 4,
    });
    expect(own.filter(({ pid }) => startTime(pid) !== undefined)).to.deep.equal([]);
    expect(labProcesses(labHome())).to.include.deep.members(others);
    expect([bystander.exitCode, bystander.signalCode]).to.deep.equal([null, null]);
    expect((await foreground?.done)?.code).to.equal(0);
  });

  it('loses its data only when it is destroyed', async () => {
    expect(existsSync(lab.home.path('data', 'metastore'))).to.equal(true);
    expect((await command('destroy')).code).to.equal(0);
    expect(existsSync(lab.home.path())).to.equal(false);
  });
});
