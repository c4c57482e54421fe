import { LIGHT_JVM, SPARK_JVM } from '../config/java-options.js';
import type { Lab } from '../config/lab.js';
import { LOOPBACK } from '../config/ports.js';
import { sizeLab } from '../config/sizing.js';
import type { Part } from '../config/software.js';
import { masterUrl } from '../config/spark-conf.js';
import { acceptsConnections, jmx, page } from './probes.js';

export interface Service {
  /** `namenode`, `datanode`, `thrift`, `livy`, `master`, `worker-1` and so on. */
  name: string;
  /** Whose jars it runs on. */
  part: Part;
  /** Folders under `conf/` that go on its class path. */
  conf: string[];
  options: string[];
  /** The main class and its arguments. */
  main: string[];
  ports: number[];
  /** The services that must answer before it starts. */
  after: string[];
  answers(): Promise<boolean>;
}

/** Each service comes after those it needs. */
export function servicesOf(lab: Lab): Service[] {
  const { ports } = lab;
  const size = sizeLab(lab.settings);
  const hdfs = { part: 'hadoop' as const, conf: ['hdfs'] };
  const standalone = standaloneServices(lab);
  // Spark's launcher would apply these, but the lab starts this JVM itself.
  const driverOptions = String(lab.settings.spark['spark.driver.extraJavaOptions'] ?? '').match(/\S+/g) ?? [];
  return [
    {
      ...hdfs,
      name: 'namenode',
      options: [...LIGHT_JVM, `-Xmx${size.hdfsMb}m`],
      main: ['org.apache.hadoop.hdfs.server.namenode.NameNode'],
      ports: [ports.webhdfs, ports.namenode],
      after: [],
      answers: async () =>
        (await jmx(ports.webhdfs, 'NameNode', 'NameNodeStatus', 'State')).includes('"active"'),
    },
    {
      ...hdfs,
      name: 'datanode',
      // It checksums every byte, which only the optimising compiler does quickly.
      options: [...LIGHT_JVM, '-XX:TieredStopAtLevel=4', `-Xmx${size.hdfsMb}m`],
      main: ['org.apache.hadoop.hdfs.server.datanode.DataNode'],
      ports: [ports.datanodeHttp, ports.datanode, ports.datanodeIpc],
      after: [],
      answers: async () =>
        (await jmx(ports.datanodeHttp, 'DataNode', 'DataNodeInfo', 'BPServiceActorInfo')).includes(
          'RUNNING',
        ) &&
        /"NumLiveDataNodes" : [1-9]/.test(
          await jmx(ports.webhdfs, 'NameNode', 'FSNamesystemState', 'NumLiveDataNodes'),
        ),
    },
    ...standalone,
    {
      name: 'thrift',
      part: 'spark',
      conf: ['thrift', 'client'],
      options: [
        ...SPARK_JVM,
        `-Xmx${size.thriftMb}m`,
        '-Dderby.stream.error.file=logs/derby.log',
        ...driverOptions,
      ],
      main: [
        'org.apache.spark.deploy.SparkSubmit',
        ...['--properties-file', lab.path('conf', 'thrift', 'spark-defaults.conf')],
        ...['--class', 'org.apache.spark.sql.hive.thriftserver.HiveThriftServer2', 'spark-internal'],
      ],
      ports: [ports.thrift],
      after: ['namenode', ...standalone.map(({ name }) => name)],
      answers: () => acceptsConnections(ports.thrift),
    },
    {
      name: 'livy',
      part: 'livy',
      conf: ['livy', 'client'],
      options: [...LIGHT_JVM, '-Xmx384m'],
      main: ['org.apache.livy.server.LivyServer'],
      ports: [ports.livy],
      after: [],
      answers: async () => (await page(ports.livy, '/version')) !== '',
    },
  ];
}

function standaloneServices(lab: Lab): Service[] {
  const { workers } = lab.settings;
  if (workers === 0) return [];
  const { master, masterHttp } = lab.ports;
  const size = sizeLab(lab.settings);
  const daemon = { part: 'spark' as const, conf: ['thrift', 'client'] };
  const options = [...LIGHT_JVM, '-Xmx384m'];
  const aliveWorkers = async (): Promise<number> =>
    Number(/"aliveworkers" : (\d+)/.exec(await page(masterHttp, '/json/'))?.[1] ?? -1);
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
