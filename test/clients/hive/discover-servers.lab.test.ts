import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { connect } from '../../../src/clients/hive/connect.js';
import { labHome } from '../../../src/tools/lab/config/home.js';
import { EVERY_JVM, LIGHT_JVM } from '../../../src/tools/lab/config/java-options.js';
import { readLab } from '../../../src/tools/lab/config/lab.js';
import { jarsOf } from '../../../src/tools/lab/config/software.js';
import { ensureLab } from '../../../src/tools/lab/ensure-lab.js';
import { acceptsConnections } from '../../../src/tools/lab/processes/probes.js';
import { start, type Running } from '../../support/cli.js';
import { failureOf } from '../../support/failure.js';
import { freePorts } from './thrift-modes.js';

// Hadoop's jars hold a real ZooKeeper. Spark's Thrift server does not register itself, so its entries are written here.
describe('Thrift servers that ZooKeeper lists', () => {
  let dir: string;
  let zookeeper: Running;
  let port: number;
  let closed: number;
  const url = (hosts: string, settings = '') =>
    `jdbc:hive2://${hosts}/default;serviceDiscoveryMode=zooKeeper${settings}`;
  const under = (namespace: string) => url(`127.0.0.1:${port}`, `;zooKeeperNamespace=${namespace}`);

  async function selectOne(address: string) {
    const session = await connect({ url: address });
    return (await session.query('select 1').finally(() => session.close())).rows;
  }

  before(async () => {
    await ensureLab();
    const { software, ports } = readLab(labHome());
    dir = mkdtempSync(join(tmpdir(), 'farehouse-zookeeper-'));
    [port, closed] = await freePorts(2);
    const config = `dataDir=${dir}\nclientPortAddress=127.0.0.1\nclientPort=${port}\nadmin.enableServer=false\n`;
    writeFileSync(join(dir, 'zoo.cfg'), config);
    const java = [...EVERY_JVM, ...LIGHT_JVM, '-cp', jarsOf(software, 'hadoop')];
    zookeeper = start('java', [...java, 'org.apache.zookeeper.server.ZooKeeperServerMain', 'zoo.cfg'], {
      cwd: dir,
    });
    while (zookeeper.child.exitCode === null && !(await acceptsConnections(port))) await sleep(100);

    const entry = (thrift: number) =>
      [
        'authentication=NONE',
        'transport.mode=binary',
        'thrift.bind.host=127.0.0.1',
        `thrift.port=${thrift}`,
        'use.SSL=false',
      ]
        .map((setting) => `hive.server2.${setting}`)
        .join(';');
    const nodes = [
      '/hiveserver2',
      '/hiveserver2/leader',
      `/hiveserver2/serverUri=dead;sequence=0 ${entry(closed)}`,
      `/hiveserver2/serverUri=live;sequence=1 ${entry(ports.thrift)}`,
      '/short',
      `/short/server 127.0.0.1:${ports.thrift}`,
      '/private none world:anyone:w',
    ];
    const input = `${nodes.map((node) => `create ${node}\n`).join('')}quit\n`;
    await start('java', [...java, 'org.apache.zookeeper.ZooKeeperMain', '-server', `127.0.0.1:${port}`], {
      input,
    }).done;
  });
  after(async () => {
    zookeeper?.child.kill('SIGKILL');
    await zookeeper?.done;
    rmSync(dir, { recursive: true, force: true });
  });

  it('are found past a ZooKeeper that is down and a server that has died', async () => {
    // Both lists are shuffled, so one try could miss the dead ones.
    for (let attempt = 0; attempt < 6; attempt++)
      expect(await selectOne(url(`127.0.0.1:${closed},127.0.0.1:${port}`))).to.deep.equal([[1]]);
  });

  it('may be listed as a host and a port alone', async () => {
    expect(await selectOne(under('short'))).to.deep.equal([[1]]);
  });

  it('are missed with the reason', async () => {
    const messageFor = async (address: string) => (await failureOf(connect({ url: address }))).message;
    expect(await messageFor(under('absent'))).to.include('No Thrift server is registered under /absent');
    expect(await messageFor(under('private'))).to.include('does not let /private be read');
    expect(await messageFor(url(`127.0.0.1:${closed}`))).to.match(/Cannot reach ZooKeeper.*ECONNREFUSED/);
  });
});
