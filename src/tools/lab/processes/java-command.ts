import { delimiter, join } from 'node:path';
import { archiveOptions } from '../config/archive-file.js';
import { marker } from '../config/home.js';
import { ADD_OPENS, EVERY_JVM, kerberosOptions, LANG, quoted } from '../config/java-options.js';
import { kerberosEnvironment, keyFile } from '../config/kerberos-conf.js';
import type { Lab } from '../config/lab.js';
import { LAB_USER, LOOPBACK } from '../config/ports.js';
import { jarsOf, pythonOf, SCALA_VERSIONS, sparkHomeOf } from '../config/software.js';
import type { Command, JavaProgram } from './service.js';

/** Starts Java itself: Spark's scripts would spend a second JVM on working out this same line. */
export function javaCommand(lab: Lab, javaHome: string, service: JavaProgram): Command {
  const classPath = [
    jarsOf(lab.software, service.part),
    ...service.conf.map((name) => lab.path('conf', name)),
  ];
  return {
    command: join(javaHome, 'bin', 'java'),
    args: [
      marker(lab, service.name),
      `-Dfarehouse.log=${service.name}`,
      `-Djava.io.tmpdir=${lab.path('tmp', service.name)}`,
      ...EVERY_JVM,
      ...archiveOptions(lab.software, service.part),
      ...kerberosOptions(lab),
      ...service.options,
      ...ADD_OPENS,
      ...['-cp', classPath.join(delimiter)],
      ...service.main,
    ],
    cwd: lab.path(),
    env: {
      ...labEnvironment(lab, javaHome),
      SPARK_LOCAL_DIRS: lab.path('tmp', service.name),
      ...(lab.settings.secure && ticketCache(lab, service.name)),
    },
  };
}

/** Livy runs `kinit`, which must not replace the user's own ticket, and no other service may pick that up. */
function ticketCache(lab: Lab, service: string): NodeJS.ProcessEnv {
  return { ...kerberosEnvironment(lab), KRB5CCNAME: keyFile(lab, `${service}.tickets`) };
}

/** Nothing else is inherited: another cluster's variables would mislead the services, and SQL can read them all. */
export function labEnvironment(lab: Lab, javaHome: string): NodeJS.ProcessEnv {
  return {
    PATH: process.env.PATH,
    HOME: process.env.HOME,
    LANG,
    TZ: 'UTC',
    JAVA_HOME: javaHome,
    MALLOC_ARENA_MAX: '4',
    HADOOP_CONF_DIR: lab.path('conf', 'client'),
    SPARK_USER: LAB_USER,
    SPARK_HOME: sparkHomeOf(lab.software, lab.spark),
    SPARK_CONF_DIR: lab.path('conf', 'spark'),
    SPARK_SCALA_VERSION: SCALA_VERSIONS[lab.spark],
    SPARK_LOCAL_IP: LOOPBACK,
    SPARK_LOCAL_HOSTNAME: LOOPBACK,
    SPARK_LAUNCHER_OPTS: '-XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:-UsePerfData',
    PYSPARK_PYTHON: pythonOf(lab.software, lab.spark),
    // Spark already runs one task on each core.
    OPENBLAS_NUM_THREADS: '1',
    LIVY_HOME: lab.path(),
    LIVY_CONF_DIR: lab.path('conf', 'livy'),
    // On YARN, `spark-submit` is a JVM of its own, and takes none of the driver's options.
    ...(lab.settings.yarn && {
      SPARK_SUBMIT_OPTS: [...EVERY_JVM, '-XX:TieredStopAtLevel=1', ...kerberosOptions(lab).map(quoted)].join(
        ' ',
      ),
    }),
  };
}
