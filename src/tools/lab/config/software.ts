import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The one place where the lab's versions are pinned. */
export const VERSIONS = { spark: '3.5.10', hadoop: '3.4.3', livy: '0.7.1-incubating' } as const;

export type Part = keyof typeof VERSIONS;

export const PYTHON_PACKAGES = [
  `pyspark==${VERSIONS.spark}`,
  'numpy==1.26.4; python_version < "3.13"',
  'numpy>=2.1,<3; python_version >= "3.13"',
  // PySpark imports distutils, which Python 3.12 dropped.
  'setuptools>=68; python_version >= "3.12"',
];

export const MAVEN_ARTIFACTS = {
  hadoop: ['hadoop-hdfs', 'hadoop-common', 'hadoop-hdfs-client'].map(
    (id) => ['org.apache.hadoop', id] as const,
  ),
  livy: [['org.apache.livy', 'livy-server'] as const],
};

export function partDir(software: string, part: Part): string {
  return join(software, `${part}-${VERSIONS[part]}`);
}

/** Written last, so that an interrupted install is never taken for a whole one. */
export function installedStamp(software: string, part: Part): string {
  return join(partDir(software, part), 'installed');
}

export function isInstalled(software: string, part: Part): boolean {
  // A virtual environment dies with the Python that it links to.
  return existsSync(installedStamp(software, part)) && (part !== 'spark' || existsSync(pythonOf(software)));
}

export function pythonOf(software: string): string {
  return join(partDir(software, 'spark'), 'bin', 'python');
}

/** Only once Spark is installed. */
export function sparkHomeOf(software: string): string {
  const lib = join(partDir(software, 'spark'), 'lib');
  const python = readdirSync(lib).find((name) => name.startsWith('python')) ?? '';
  return join(lib, python, 'site-packages', 'pyspark');
}

/** A class path entry for all of a part's jars. */
export function jarsOf(software: string, part: Part): string {
  return join(part === 'spark' ? sparkHomeOf(software) : partDir(software, part), 'jars', '*');
}
