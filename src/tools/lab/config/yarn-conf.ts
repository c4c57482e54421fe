import { loginOf, secureServerConf } from './kerberos-conf.js';
import type { Lab, Properties } from './lab.js';
import { LOOPBACK } from './ports.js';
import { sizeLab, thisMachine } from './sizing.js';

/** What a container takes from the NodeManager's environment. */
const INHERITED =
  'JAVA_HOME,PATH,LANG,TZ,MALLOC_ARENA_MAX,SPARK_LOCAL_IP,SPARK_LOCAL_HOSTNAME,OPENBLAS_NUM_THREADS';
const MEMORY_SHARE = 0.75;

/** One queue, of which drivers may take half, so that each has room for its executor. */
export const QUEUES: Properties = {
  'yarn.scheduler.capacity.root.queues': 'default',
  'yarn.scheduler.capacity.root.default.capacity': 100,
  'yarn.scheduler.capacity.maximum-am-resource-percent': 0.5,
};

/** For Spark and Livy. */
export function yarnClientConf({ ports, settings }: Lab): Properties {
  return {
    'yarn.resourcemanager.hostname': LOOPBACK,
    'yarn.resourcemanager.address': `${LOOPBACK}:${ports.yarn}`,
    'yarn.resourcemanager.scheduler.address': `${LOOPBACK}:${ports.yarnScheduler}`,
    'yarn.resourcemanager.webapp.address': `${LOOPBACK}:${ports.yarnHttp}`,
    // By default a client waits for a dead ResourceManager for a quarter of an hour, in silence.
    'yarn.resourcemanager.connect.max-wait.ms': 60_000,
    'yarn.resourcemanager.connect.retry-interval.ms': 1000,
    // Spark brings its own Hadoop client.
    'yarn.application.classpath': '/nonexistent',
    ...settings.hadoop,
  };
}

export function yarnServerConf(lab: Lab): Properties {
  const { ports, settings } = lab;
  const size = sizeLab(settings);
  // Heaps are ceilings, so even a small machine gets room for a driver and its executor.
  const memoryMb = Math.max(Math.floor(thisMachine().memoryMb * MEMORY_SHARE), 3 * size.batchMb);
  return {
    ...yarnClientConf(lab),
    'yarn.resourcemanager.resource-tracker.address': `${LOOPBACK}:${ports.yarnTracker}`,
    'yarn.resourcemanager.admin.address': `${LOOPBACK}:${ports.yarnAdmin}`,
    'yarn.resourcemanager.nodemanagers.heartbeat-interval-ms': 200,
    'yarn.nodemanager.hostname': LOOPBACK,
    'yarn.nodemanager.address': `${LOOPBACK}:${ports.nodeManager}`,
    'yarn.nodemanager.localizer.address': `${LOOPBACK}:${ports.localizer}`,
    'yarn.nodemanager.webapp.address': `${LOOPBACK}:${ports.nodeManagerHttp}`,
    'yarn.nodemanager.local-dirs': lab.path('tmp', 'nodemanager', 'local'),
    'yarn.nodemanager.log-dirs': lab.path('logs', 'containers'),
    'yarn.nodemanager.env-whitelist': INHERITED,
    'yarn.nodemanager.resource.memory-mb': memoryMb,
    'yarn.nodemanager.resource.cpu-vcores': size.cores,
    'yarn.nodemanager.vmem-check-enabled': false,
    // A developer's disk is often fuller than the 90% at which YARN gives a node up.
    'yarn.nodemanager.disk-health-checker.max-disk-utilization-per-disk-percentage': 100,
    'yarn.scheduler.minimum-allocation-mb': 128,
    'yarn.scheduler.maximum-allocation-mb': memoryMb,
    'yarn.scheduler.maximum-allocation-vcores': size.cores,
    ...(settings.secure && {
      ...secureServerConf(lab),
      'yarn.resourcemanager.keytab': loginOf(lab, 'yarn').keytab,
      'yarn.nodemanager.keytab': loginOf(lab, 'yarn').keytab,
    }),
    ...settings.hadoop,
  };
}
