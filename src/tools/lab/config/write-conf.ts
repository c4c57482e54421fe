import { mkdirSync } from 'node:fs';
import { replaceFile } from '../../../replace-file.js';
import { javaProperties, siteXml } from './conf-formats.js';
import { hdfsClientConf, hdfsServerConf } from './hadoop-conf.js';
import { kdcConf, krb5Conf, secureLivyConf, tlsServerConf } from './kerberos-conf.js';
import type { Lab, Properties } from './lab.js';
import { batchConf, FAIR_POOL, hiveConf, masterUrl, thriftConf } from './spark-conf.js';
import { QUEUES, yarnClientConf, yarnServerConf } from './yarn-conf.js';

const LOG_PATTERN = '%d{yyyy-MM-dd HH:mm:ss} %p %c{1}: %m%n';

/** Hadoop's and Livy's. */
const LOG4J: Properties = {
  'log4j.rootLogger': 'WARN, file',
  'log4j.logger.org.apache.livy': 'INFO',
  // Livy would copy each batch's whole output into its own log.
  'log4j.logger.org.apache.livy.utils.LineBufferedStream': 'WARN',
  // The start polls this page before it can answer.
  'log4j.logger.org.apache.hadoop.jmx.JMXJsonServlet': 'OFF',
  'log4j.logger.org.apache.hadoop.util.NativeCodeLoader': 'ERROR',
  'log4j.appender.file': 'org.apache.log4j.RollingFileAppender',
  'log4j.appender.file.File': 'logs/${farehouse.log}.log',
  'log4j.appender.file.MaxFileSize': '10MB',
  'log4j.appender.file.MaxBackupIndex': 1,
  'log4j.appender.file.layout': 'org.apache.log4j.PatternLayout',
  'log4j.appender.file.layout.ConversionPattern': LOG_PATTERN,
};

const SPARK_LOG: Properties = {
  'rootLogger.level': 'warn',
  'rootLogger.appenderRef.main.ref': 'main',
  'logger.native.name': 'org.apache.hadoop.util.NativeCodeLoader',
  'logger.native.level': 'error',
  'appender.main.name': 'main',
  'appender.main.layout.type': 'PatternLayout',
  // Without %ex, log4j looks up the jar of every frame of a stack.
  'appender.main.layout.pattern': `${LOG_PATTERN}%ex`,
};

const SPARK_JOB_LOG: Properties = {
  ...SPARK_LOG,
  'appender.main.type': 'Console',
  'appender.main.target': 'SYSTEM_ERR',
};

const SPARK_SERVER_LOG: Properties = {
  ...SPARK_LOG,
  // It logs a stack for every connection that closes.
  'logger.sockets.name': 'org.apache.thrift.server.TThreadPoolServer',
  'logger.sockets.level': 'off',
  // It warns about Spark's own defaults.
  'logger.hiveconf.name': 'org.apache.hadoop.hive.conf.HiveConf',
  'logger.hiveconf.level': 'error',
  'appender.main.type': 'RollingFile',
  'appender.main.fileName': 'logs/${sys:farehouse.log}.log',
  'appender.main.filePattern': 'logs/${sys:farehouse.log}.log.%i',
  'appender.main.policy.type': 'SizeBasedTriggeringPolicy',
  'appender.main.policy.size': '10MB',
  'appender.main.strategy.type': 'DefaultRolloverStrategy',
  'appender.main.strategy.max': 1,
};

/** Writes every service's configuration under `conf/`, from the lab's settings. */
export function writeConf(lab: Lab): void {
  const client = siteXml(hdfsClientConf(lab));
  const files = {
    'hdfs/hdfs-site.xml': siteXml(hdfsServerConf(lab)),
    'hdfs/core-site.xml': siteXml(hdfsServerConf(lab)),
    'hdfs/log4j.properties': javaProperties(LOG4J),
    'client/core-site.xml': client,
    'spark/spark-defaults.conf': javaProperties(batchConf(lab)),
    'spark/log4j2.properties': javaProperties(SPARK_JOB_LOG),
    'thrift/spark-defaults.conf': javaProperties(thriftConf(lab)),
    'thrift/hive-site.xml': siteXml(hiveConf(lab)),
    'thrift/fairscheduler.xml': FAIR_POOL,
    'thrift/log4j2.properties': javaProperties(SPARK_SERVER_LOG),
    'livy/livy.conf': javaProperties(livyConf(lab)),
    'livy/log4j.properties': javaProperties(LOG4J),
    ...(lab.settings.secure && {
      'kerberos/krb5.conf': krb5Conf(lab),
      'kerberos/kdc.conf': kdcConf(lab),
      'hdfs/ssl-server.xml': siteXml(tlsServerConf(lab)),
    }),
    ...(lab.settings.yarn && {
      'client/yarn-site.xml': siteXml(yarnClientConf(lab)),
      'yarn/core-site.xml': siteXml({ ...hdfsClientConf(lab), ...yarnServerConf(lab) }),
      'yarn/yarn-site.xml': siteXml(yarnServerConf(lab)),
      'yarn/capacity-scheduler.xml': siteXml({ ...QUEUES, ...lab.settings.hadoop }),
      'yarn/log4j.properties': javaProperties(LOG4J),
    }),
  };
  for (const [name, content] of Object.entries(files)) replaceFile(lab.path('conf', name), content);
  // Hadoop's web servers refuse to start without these, though they may be empty.
  for (const app of ['hdfs', 'datanode', 'static'])
    mkdirSync(lab.path('conf', 'hdfs', 'webapps', app), { recursive: true });
}

function livyConf(lab: Lab): Properties {
  return {
    'livy.server.host': lab.settings.bind,
    'livy.server.port': lab.ports.livy,
    'livy.spark.master': masterUrl(lab),
    'livy.server.csrf-protection.enabled': true,
    'livy.ui.enabled': false,
    'livy.cache-log.size': 5000,
    'livy.server.session.max-creation': 100,
    'livy.server.session.timeout-check': false,
    'livy.server.request-log-retain.days': 2,
    ...(lab.settings.secure && secureLivyConf(lab)),
    ...(lab.settings.yarn && {
      'livy.spark.master': 'yarn',
      'livy.spark.deploy-mode': 'cluster',
      'livy.server.yarn.poll-interval': '1s',
    }),
    ...lab.settings.livy,
  };
}
