import { cpSync, mkdirSync } from 'node:fs';
import { readLab, saveSettings, type Properties } from '../../../src/tools/lab/config/lab.js';
import { writeConf } from '../../../src/tools/lab/config/write-conf.js';
import { findJava } from '../../../src/tools/lab/install/prerequisites.js';
import { javaCommand } from '../../../src/tools/lab/processes/java-command.js';
import { jmx } from '../../../src/tools/lab/processes/probes.js';
import { hdfsTool, NAMENODE } from '../../../src/tools/lab/processes/services.js';
import { launch, untilAnswering } from '../../../src/tools/lab/processes/start-service.js';
import { endProcesses } from '../../../src/tools/lab/stop-lab.js';
import type { SpareLab } from '../../tools/lab/spare-lab.js';
import { succeed } from '../succeed.js';

const IDS = ['nn1', 'nn2'] as const;
type Id = (typeof IDS)[number];

/**
 * Starts a spare lab's DataNode and Thrift server on two NameNodes that share their edit log, as Hadoop's guide to
 * high availability with shared storage sets them up. `nn1` is active.
 */
export async function startNameNodePair(spare: SpareLab) {
  const { ports, home } = spare;
  // The second takes the ports of a master, which this lab does not run.
  const addresses = {
    nn1: { http: ports.webhdfs, rpc: ports.namenode },
    nn2: { http: ports.masterHttp, rpc: ports.master },
  };
  const hadoop: Properties = {
    'fs.defaultFS': 'hdfs://lab',
    'dfs.nameservices': 'lab',
    'dfs.ha.namenodes.lab': IDS.join(),
    // Each JVM of the lab has its name in that system property.
    'dfs.ha.namenode.id': '${farehouse.log}',
    'dfs.namenode.shared.edits.dir': `file://${home.path('data', 'edits')}`,
    'dfs.client.failover.proxy.provider.lab':
      'org.apache.hadoop.hdfs.server.namenode.ha.ConfiguredFailoverProxyProvider',
    // As long as Hadoop's own clients wait by default, which is over two minutes.
    'dfs.client.failover.max.attempts': 100,
    'dfs.client.failover.sleep.max.millis': 1500,
  };
  for (const id of IDS) {
    hadoop[`dfs.namenode.rpc-address.lab.${id}`] = `127.0.0.1:${addresses[id].rpc}`;
    hadoop[`dfs.namenode.http-address.lab.${id}`] = `127.0.0.1:${addresses[id].http}`;
    hadoop[`dfs.namenode.name.dir.lab.${id}`] = `data/${id}`;
  }
  const lab = readLab(home, { hadoop });
  const javaHome = await findJava();

  async function runHadoop(...main: string[]) {
    const { command, args, cwd, env } = javaCommand(lab, javaHome, { ...hdfsTool(lab, main), name: 'nn1' });
    await succeed(command, args, { cwd, env });
  }
  const administer = (...args: string[]) => runHadoop('org.apache.hadoop.hdfs.tools.DFSHAAdmin', ...args);
  const stateOf = async (id: Id) =>
    /"State" : "(\w+)"/.exec(await jmx(lab, addresses[id].http, 'NameNode', 'NameNodeStatus', 'State'))?.[1];

  async function start(id: Id) {
    const answers = async () => (await stateOf(id)) === 'standby';
    const service = { ...hdfsTool(lab, [NAMENODE]), name: id, ports: [], after: [], answers };
    await untilAnswering(lab, service, await launch(lab, javaHome, service));
  }

  saveSettings(lab);
  writeConf(lab);
  mkdirSync(home.path('logs'));
  await runHadoop(NAMENODE, '-format', '-nonInteractive');
  cpSync(home.path('data', 'nn1'), home.path('data', 'nn2'), { recursive: true });
  await Promise.all(IDS.map(start));
  await Promise.all([administer('-transitionToActive', 'nn1'), spare.start('datanode')]);
  await spare.start('thrift');

  return {
    urls: IDS.map((id) => `http://127.0.0.1:${addresses[id].http}`),
    states: () => Promise.all(IDS.map(stateOf)),
    standBy: (id: Id) => administer('-transitionToStandby', id),
    /** It does not ask the other, which may be dead. */
    activate: (id: Id) => administer('-transitionToActive', '--forceactive', id),
    kill: (id: Id) => endProcesses(home, { only: [id], kill: true }),
  };
}
