import { marker } from '../config/home.js';
import { LIGHT_JVM, SPARK_JVM } from '../config/java-options.js';
import { kerberosEnvironment } from '../config/kerberos-conf.js';
import type { Lab } from '../config/lab.js';
import { LOOPBACK } from '../config/ports.js';
import { sizeLab } from '../config/sizing.js';
import { masterUrl } from '../config/spark-conf.js';
import { findKerberosTool } from './kerberos-tools.js';
import { acceptsConnections, jmx, page } from './probes.js';
import type { JavaProgram, Service } from './service.js';
import { yarnServices } from './yarn-services.js';

export const NAMENODE = 'org.apache.hadoop.hdfs.server.namenode.NameNode';

/** Each service comes after those it needs. */
export function servicesOf(lab: Lab): Service[] {
  const { secure, yarn } = lab.settings;
  const kdc = secure ? [kdcService(lab)] : [];
  const first = kdc.map(({ name }) => name);
  const standalone = standaloneServices(lab);
  return [
    ...kdc,
    ...hdfsServices(lab, first),
    ...standalone,
    ...(yarn ? yarnServices(lab, first) : []),
    thriftService(lab, ['namenode', ...standalone.map(({ name }) => name)]),
    livyService(lab, first),
  ];
}

/** A tool of HDFS, such as its formatter, with the NameNode's settings. */
export function hdfsTool(lab: Lab, main: string[]): JavaProgram {
  const options = [...LIGHT_JVM, `-Xmx${sizeLab(lab.settings).hdfsMb}m`];
  return { name: 'admin', part: 'hadoop', conf: ['hdfs'], options, main };
}

function kdcService(lab: Lab): Service {
  return {
    name: 'kdc',
    command: () => ({
      command: findKerberosTool('krb5kdc'),
      argv0: `krb5kdc ${marker(lab, 'kdc')}`,
      args: ['-n'],
      cwd: lab.path(),
      env: kerberosEnvironment(lab),
    }),
    ports: [lab.ports.kdc],
    after: [],
    answers: () => acceptsConnections(lab.ports.kdc),
  };
}

function hdfsServices(lab: Lab, after: string[]): Service[] {
  const { ports } = lab;
  const size = sizeLab(lab.settings);
  const hdfs = { part: 'hadoop' as const, conf: ['hdfs'], after };
  return [
    {
      ...hdfs,
      name: 'namenode',
      options: [...LIGHT_JVM, `-Xmx${size.hdfsMb}m`],
      main: [NAMENODE],
      ports: [ports.webhdfs, ports.namenode],
      answers: async () =>
        (await jmx(lab, ports.webhdfs, 'NameNode', 'NameNodeStatus', 'State')).includes('"active"'),
    },
    {
      ...hdfs,
      name: 'datanode',
      // It checksums every byte, which only the optimising compiler does quickly.
      options: [...LIGHT_JVM, '-XX:TieredStopAtLevel=4', `-Xmx${size.hdfsMb}m`],
      main: ['org.apache.hadoop.hdfs.server.datanode.DataNode'],
      ports: [ports.datanodeHttp, ports.datanode, ports.datanodeIpc],
      answers: async () =>
        (await jmx(lab, ports.datanodeHttp, 'DataNode', 'DataNodeInfo', 'BPServiceActorInfo')).includes(
          'RUNNING',
        ) &&
        /"NumLiveDataNodes" : [1-9]/.test(
          await jmx(lab, ports.webhdfs, 'NameNode', 'FSNamesystemState', 'NumLiveDataNodes'),
        ),
    },
  ];
}

function thriftService(lab: Lab, after: string[]): Service {
  // Spark's launcher would apply these, but the lab starts this JVM itself.
  const driverOptions = String(lab.settings.spark['spark.driver.extraJavaOptions'] ?? '').match(/\S+/g) ?? [];
  return {
    name: 'thrift',
    part: lab.spark,
    conf: ['thrift', 'client'],
    options: [
      ...SPARK_JVM,
      `-Xmx${sizeLab(lab.settings).thriftMb}m`,
      '-Dderby.stream.error.file=logs/derby.log',
      ...driverOptions,
    ],
    main: [
      'org.apache.spark.deploy.SparkSubmit',
      ...['--properties-file', lab.path('conf', 'thrift', 'spark-defaults.conf')],
      ...['--class', 'org.apache.spark.sql.hive.thriftserver.HiveThriftServer2', 'spark-internal'],
    ],
    ports: [lab.ports.thrift],
    after,
    answers: () => acceptsConnections(lab.ports.thrift),
  };
}

function livyService(lab: Lab, after: string[]): Service {
  return {
    name: 'livy',
    part: 'livy',
    conf: ['livy', 'client'],
    options: [...LIGHT_JVM, '-Xmx384m'],
    main: ['org.apache.livy.server.LivyServer'],
    ports: [lab.ports.livy],
    after,
    answers: async () => (await page(lab, lab.ports.livy, '/version')) !== '',
  };
}

function standaloneServices(lab: Lab): Service[] {
  const { workers } = lab.settings;
  if (workers === 0) return [];
  const { master, masterHttp } = lab.ports;
  const size = sizeLab(lab.settings);
  const daemon = { part: lab.spark, conf: ['thrift', 'client'] };
  const options = [...LIGHT_JVM, '-Xmx384m'];
  const aliveWorkers = async (): Promise<number> =>
    Number(/"aliveworkers" : (\d+)/.exec(await page(lab, masterHttp, '/json/'))?.[1] ?? -1);
  return [
    {
      ...daemon,
      name: 'master',
      options: [...options, '-Dspark.ui.killEnabled=false'],
      main: [
        'org.apache.spark.deploy.master.Master',
        '--host',
        LOOPBACK,
        '--port',
        `${master}`,
        '--webui-port',
        `${masterHttp}`,
      ],
      ports: [master, masterHttp],
      after: [],
      answers: async () => (await aliveWorkers()) >= 0,
    },
    ...Array.from({ length: workers }, (_, index): Service => {
      const name = `worker-${index + 1}`;
      return {
        ...daemon,
        name,
        options: [
          ...options,
          '-Dspark.worker.cleanup.enabled=true',
          '-Dspark.worker.cleanup.appDataTtl=86400',
        ],
        main: [
          'org.apache.spark.deploy.worker.Worker',
          ...['--host', LOOPBACK, '--webui-port', '0', '--work-dir', lab.path('tmp', name, 'work')],
          // Room for two executors: the Thrift server keeps one for good, and a batch would wait for ever.
          ...['--cores', `${2 * size.executorCores}`, '--memory', `${2 * size.executorMb}m`],
          masterUrl(lab),
        ],
        ports: [],
        after: ['master'],
        answers: async () => (await aliveWorkers()) >= workers,
      };
    }),
  ];
}
