import { relative } from 'node:path';
import { archiveOptions } from './archive-file.js';
import { FILESYSTEM } from './hadoop-conf.js';
import { marker } from './home.js';
import { EVERY_JVM, kerberosOptions, quoted, SPARK_JVM } from './java-options.js';
import { loginOf, secureHiveConf } from './kerberos-conf.js';
import type { Lab, Properties } from './lab.js';
import { LOOPBACK } from './ports.js';
import { sizeLab } from './sizing.js';
import { jarsOf, pythonOf } from './software.js';

export const FAIR_POOL =
  '<allocations><pool name="default"><schedulingMode>FAIR</schedulingMode></pool></allocations>\n';

export function masterUrl(lab: Lab): string {
  const { workers } = lab.settings;
  return workers > 0 ? `spark://${LOOPBACK}:${lab.ports.master}` : `local[${sizeLab(lab.settings).cores}]`;
}

/** Spark's defaults for Livy's batches. */
export function batchConf(lab: Lab): Properties {
  const size = sizeLab(lab.settings);
  return {
    ...sharedConf(lab),
    'spark.driver.memory': `${size.batchMb}m`,
    'spark.driver.defaultJavaOptions': [
      jobOptions(lab),
      ...archiveOptions(lab.software, lab.spark).map(quoted),
    ].join(' '),
    // The archive holds only for a class path that begins with the jars.
    'spark.driver.extraClassPath': jarsOf(lab.software, lab.spark),
    // MLlib caches its input, and Spark does not merge the partitions of what is cached.
    'spark.sql.shuffle.partitions': size.cores,
    // XGBoost's workers would listen for each other on ports that ask for no ticket.
    ...(lab.settings.secure && { 'spark.farehouse.xgboost.distributed': false }),
    ...(lab.settings.yarn && yarnBatchConf(lab)),
    ...lab.settings.spark,
  };
}

function yarnBatchConf(lab: Lab): Properties {
  const size = sizeLab(lab.settings);
  return {
    'spark.master': 'yarn',
    // Or else each batch uploads them all.
    'spark.yarn.jars': `local:${jarsOf(lab.software, lab.spark)}`,
    'spark.yarn.stagingDir': `${FILESYSTEM}/tmp/yarn`,
    'spark.yarn.maxAppAttempts': 1,
    'spark.executor.instances': 1,
    'spark.executor.cores': size.cores,
    'spark.executor.memory': `${size.batchMb}m`,
    'spark.executor.defaultJavaOptions': jobOptions(lab),
    'spark.pyspark.python': pythonOf(lab.software, lab.spark),
  };
}

export function thriftConf(lab: Lab): Properties {
  return {
    ...sharedConf(lab),
    'spark.app.name': 'Farehouse lab',
    'spark.sql.warehouse.dir': `${FILESYSTEM}/user/hive/warehouse`,
    // An upper limit: adaptive execution merges them when the data is small.
    'spark.sql.shuffle.partitions': sizeLab(lab.settings).cores * 4,
    'spark.scheduler.mode': 'FAIR',
    'spark.sql.thriftServer.incrementalCollect': true,
    'spark.sql.thriftServer.interruptOnCancel': true,
    'spark.sql.thriftserver.ui.retainedSessions': 20,
    'spark.sql.thriftserver.ui.retainedStatements': 20,
    'spark.sql.codegen.cache.maxEntries': 1000,
    // A cancelled statement can leave a thread of the metastore unable to filter partitions, for any client.
    'spark.sql.hive.metastorePartitionPruningFallbackOnException': true,
    'spark.sql.hive.metastorePartitionPruningFastFallback': true,
    // Shuffle files go only when the driver collects garbage, which an idle one never does.
    'spark.cleaner.periodicGC.interval': '10min',
    ...(lab.settings.secure && {
      'spark.kerberos.principal': loginOf(lab, 'hive').principal,
      // Spark reads it as a URI, which a space in the lab's home would break.
      'spark.kerberos.keytab': relative(lab.path(), loginOf(lab, 'hive').keytab),
    }),
    ...lab.settings.spark,
  };
}

export function hiveConf(lab: Lab): Properties {
  return {
    'hive.server2.thrift.bind.host': lab.settings.bind,
    'hive.server2.thrift.port': lab.ports.thrift,
    'hive.server2.enable.doAs': false,
    // Each new thread opens the metastore again, and by default nearly every statement gets a new thread.
    'hive.server2.async.exec.threads': Math.max(32, sizeLab(lab.settings).cores * 2),
    'hive.server2.async.exec.keepalive.time': '24h',
    'hive.server2.async.exec.wait.queue.size': 1000,
    'hive.server2.session.check.interval': '5m',
    'hive.server2.idle.session.timeout': '24h',
    'hive.exec.scratchdir': `file://${lab.path('tmp', 'thrift', 'scratch')}`,
    'hive.stats.autogather': false,
    'javax.jdo.option.ConnectionURL': 'jdbc:derby:;databaseName=data/metastore;create=true',
    ...(lab.settings.secure && secureHiveConf(lab)),
  };
}

function sharedConf(lab: Lab): Properties {
  const size = sizeLab(lab.settings);
  return {
    'spark.master': masterUrl(lab),
    'spark.driver.host': LOOPBACK,
    'spark.driver.bindAddress': LOOPBACK,
    'spark.sql.session.timeZone': 'UTC',
    'spark.ui.enabled': false,
    'spark.ui.showConsoleProgress': false,
    // Spark keeps these for its UI even when that is off.
    'spark.ui.retainedJobs': 50,
    'spark.ui.retainedStages': 50,
    'spark.ui.retainedTasks': 1000,
    'spark.sql.ui.retainedExecutions': 10,
    'spark.sql.ui.explainMode': 'simple',
    'spark.locality.wait': 0,
    // Above this many paths Spark lists them in a job, with a task for each. One NameNode answers sooner.
    'spark.sql.sources.parallelPartitionDiscovery.threshold': 10_000,
    // Every sort and aggregate zeroes a page before its first row, and the default is 64 MB.
    'spark.buffer.pageSize': '4m',
    ...(lab.settings.secure && {
      // A driver and its executors listen on ports of their own.
      'spark.authenticate': true,
      // The metastore is inside the Thrift server, and gives no tokens.
      'spark.security.credentials.hive.enabled': false,
    }),
    ...(lab.settings.workers > 0 && {
      'spark.cores.max': size.cores,
      'spark.executor.cores': size.executorCores,
      'spark.executor.memory': `${size.executorMb}m`,
      'spark.executor.defaultJavaOptions': jobOptions(lab),
    }),
  };
}

function jobOptions(lab: Lab): string {
  return [marker(lab, 'job'), ...EVERY_JVM, ...SPARK_JVM, ...kerberosOptions(lab).map(quoted)].join(' ');
}
