import { secureClientConf, secureHdfsConf } from './kerberos-conf.js';
import type { Lab, Properties } from './lab.js';
import { LAB_USER, LOOPBACK } from './ports.js';

/** Tables record their full location, so HDFS goes by a name that survives a change of ports. */
export const FILESYSTEM = 'hdfs://lab';

const WRITERS: Properties = {
  'dfs.replication': 1,
  // A close that outruns the DataNode's report sleeps 400 ms by default. The waits double, so allow more of them.
  'dfs.client.block.write.locateFollowingBlock.initial.delay.ms': 2,
  'dfs.client.block.write.locateFollowingBlock.retries': 14,
  'dfs.client.block.write.replace-datanode-on-failure.policy': 'NEVER',
  'hadoop.user.group.static.mapping.overrides': `${LAB_USER}=${LAB_USER}`,
};

/** For the NameNode and DataNode, which run in the lab's folder: relative paths need no escaping. */
export function hdfsServerConf(lab: Lab): Properties {
  const { ports, settings } = lab;
  return {
    ...WRITERS,
    'fs.defaultFS': `hdfs://${LOOPBACK}:${ports.namenode}`,
    'hadoop.tmp.dir': 'tmp',
    'dfs.namenode.name.dir': 'data/namenode',
    'dfs.datanode.data.dir': 'data/datanode',
    'dfs.namenode.http-address': `${settings.bind}:${ports.webhdfs}`,
    'dfs.datanode.http.address': `${settings.bind}:${ports.datanodeHttp}`,
    'dfs.datanode.address': `${LOOPBACK}:${ports.datanode}`,
    'dfs.datanode.ipc.address': `${LOOPBACK}:${ports.datanodeIpc}`,
    'dfs.datanode.hostname': LOOPBACK,
    'dfs.namenode.datanode.registration.ip-hostname-check': false,
    // A caller may claim any name, so permissions would only get in the way.
    'dfs.permissions.enabled': false,
    'hadoop.security.group.mapping': 'org.apache.hadoop.security.NullGroupsMapping',
    // There is no second replica: a closed file must survive a power cut.
    'dfs.datanode.synconclose': true,
    // The DataNode writes what WebHDFS brings it as a client would, and 64 KB packets slow a large load down.
    'dfs.client-write-packet-size': 512 * 1024,
    'dfs.namenode.safemode.extension': 0,
    'dfs.heartbeat.interval': '1s',
    'dfs.namenode.redundancy.considerLoad': false,
    'dfs.namenode.num.extra.edits.retained': 0,
    'dfs.namenode.top.enabled': false,
    'dfs.namenode.metrics.logger.period.seconds': 0,
    'dfs.datanode.metrics.logger.period.seconds': 0,
    'ipc.client.connect.retry.interval': 250,
    ...(settings.secure && secureHdfsConf(lab)),
    ...settings.hadoop,
  };
}

/** For Spark, Livy and YARN. */
export function hdfsClientConf(lab: Lab): Properties {
  const { ports, settings } = lab;
  return {
    ...WRITERS,
    'fs.defaultFS': FILESYSTEM,
    'dfs.nameservices': 'lab',
    'dfs.ha.namenodes.lab': 'only',
    'dfs.namenode.rpc-address.lab.only': `${LOOPBACK}:${ports.namenode}`,
    'dfs.client.failover.proxy.provider.lab':
      'org.apache.hadoop.hdfs.server.namenode.ha.ConfiguredFailoverProxyProvider',
    // Rides out a restart of the NameNode, but does not hang for minutes on a dead one.
    'dfs.client.failover.max.attempts': 10,
    'dfs.client.failover.sleep.max.millis': 1500,
    ...(settings.secure && secureClientConf(lab)),
    ...settings.hadoop,
  };
}
