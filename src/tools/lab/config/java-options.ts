import { loginOf } from './kerberos-conf.js';
import type { Lab } from './lab.js';
import { LAB_USER } from './ports.js';

const OPENED = [
  'java.lang',
  'java.lang.invoke',
  'java.lang.reflect',
  'java.io',
  'java.net',
  'java.nio',
  'java.util',
  'java.util.concurrent',
  'java.util.concurrent.atomic',
  'jdk.internal.ref',
  'sun.nio.ch',
  'sun.nio.cs',
  'sun.security.action',
  'sun.util.calendar',
];

/** Hadoop, Spark and Livy all reach into the JDK. */
export const ADD_OPENS = OPENED.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`);

/** Without it Java finds no file whose path is not ASCII. */
export const LANG = process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8';

export const EVERY_JVM = [
  // Not in the environment, where Hive takes it for a request to impersonate.
  `-DHADOOP_USER_NAME=${LAB_USER}`,
  '-Duser.timezone=UTC',
  '-Dfile.encoding=UTF-8',
  '-Djava.net.preferIPv4Stack=true',
  '-XX:-UsePerfData',
];

/** Java reads no KRB5_CONFIG, and Hadoop and Livy reach into its Kerberos classes. */
export function kerberosOptions(lab: Lab): string[] {
  if (!lab.settings.secure) return [];
  const opened = ['sun.security.krb5', 'sun.security.jgss', 'sun.security.jgss.krb5'];
  return [
    `-Djava.security.krb5.conf=${loginOf(lab, LAB_USER).config}`,
    ...opened.map((name) => `--add-opens=java.security.jgss/${name}=ALL-UNNAMED`),
  ];
}

/** Spark splits a list of options as a shell would. */
export function quoted(option: string): string {
  return `"${option.replaceAll('"', '\\"')}"`;
}

/** For servers that do little computing: they start sooner without the optimising compiler. */
export const LIGHT_JVM = [
  '-XX:+UseSerialGC',
  '-XX:TieredStopAtLevel=1',
  '-Xms64m',
  '-XX:+ExitOnOutOfMemoryError',
];

/** For those that run tasks. Spark loads so many classes that the default metaspace costs several full collections. */
export const SPARK_JVM = [
  '-XX:+UseParallelGC',
  '-XX:MetaspaceSize=256m',
  '-XX:ReservedCodeCacheSize=256m',
  '-Xss4m',
  // A growing heap then costs far fewer page faults. Only Linux's Java knows the option.
  ...(process.platform === 'linux' ? ['-XX:+UseTransparentHugePages'] : []),
];
