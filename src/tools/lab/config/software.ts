import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The one place where the lab's versions are pinned. */
export const VERSIONS = {
  spark: '3.5.10',
  spark4: '4.3.0',
  hadoop: '3.4.3',
  yarn: '3.4.3',
  livy: '0.7.1-incubating',
} as const;
export const SCALA_VERSIONS = { spark: '2.12', spark4: '2.13' } as const;

export type Part = keyof typeof VERSIONS;
export type SparkPart = keyof typeof SCALA_VERSIONS;

/** What goes beside PySpark. */
export const PYTHON_PACKAGES = [
  'numpy==1.26.4; python_version < "3.13"',
  'numpy>=2.1,<3; python_version >= "3.13"',
  // PySpark imports distutils, which Python 3.12 dropped.
  'setuptools>=68; python_version >= "3.12"',
];

const ON_X86_LINUX = 'sys_platform == "linux" and platform_machine == "x86_64"';
const ELSEWHERE = 'sys_platform != "linux" or platform_machine != "x86_64"';

/** XGBoost, and what its Spark estimator imports. Python 3.9 gets the low end of each range. */
export const XGBOOST_PACKAGES = [
  // The same without its 300 MB of GPU libraries.
  `xgboost-cpu>=2.1.4,<3.3; ${ON_X86_LINUX}`,
  `xgboost>=2.1.4,<3.3; ${ELSEWHERE}`,
  'pandas>=2.2,<3',
  'pyarrow>=18,<23',
  'scikit-learn>=1.6,<1.9',
];

const hadoopArtifacts = (...ids: string[]): (readonly [string, string])[] =>
  ids.map((id) => ['org.apache.hadoop', `hadoop-${id}`]);

export const MAVEN_ARTIFACTS = {
  hadoop: hadoopArtifacts('hdfs', 'common', 'hdfs-client'),
  // The ResourceManager does not start without the timeline service's classes.
  yarn: hadoopArtifacts(
    'yarn-server-resourcemanager',
    'yarn-server-nodemanager',
    'yarn-client',
    'common',
    'hdfs-client',
    'yarn-server-timelineservice',
  ),
  livy: [['org.apache.livy', 'livy-server'] as const],
};

export function isSpark(part: Part): part is SparkPart {
  return part in SCALA_VERSIONS;
}

export function partDir(software: string, part: Part): string {
  return join(software, `${isSpark(part) ? 'spark' : part}-${VERSIONS[part]}`);
}

/** Written last, so that an interrupted install is never taken for a whole one. */
export function installedStamp(software: string, part: Part): string {
  return join(partDir(software, part), 'installed');
}

export function isInstalled(software: string, part: Part): boolean {
  // A virtual environment dies with the Python that it links to.
  return (
    existsSync(installedStamp(software, part)) && (!isSpark(part) || existsSync(pythonOf(software, part)))
  );
}

export function pythonOf(software: string, spark: SparkPart = 'spark'): string {
  return join(partDir(software, spark), 'bin', 'python');
}

/** Only once Spark is installed. */
export function sparkHomeOf(software: string, spark: SparkPart = 'spark'): string {
  const lib = join(partDir(software, spark), 'lib');
  const python = readdirSync(lib).find((name) => name.startsWith('python')) ?? '';
  return join(lib, python, 'site-packages', 'pyspark');
}

/** A class path entry for all of a part's jars. */
export function jarsOf(software: string, part: Part): string {
  return join(isSpark(part) ? sparkHomeOf(software, part) : partDir(software, part), 'jars', '*');
}
