import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { FarehouseError } from '../../../errors.js';
import type { SparkPart } from '../config/software.js';
import { runTool } from '../processes/run-tool.js';

const JAVA = '17';
const JAVA_FOLDERS = { '/usr/lib/jvm': '', '/Library/Java/JavaVirtualMachines': 'Contents/Home' };
const LEAST_PYTHON = { spark: 9, spark4: 10 };

/** The home of a Java that Spark runs on: JAVA_HOME's, or else the one on PATH or where systems install them. */
export async function findJava(): Promise<string> {
  const { JAVA_HOME } = process.env;
  const candidates = JAVA_HOME ? [join(JAVA_HOME, 'bin', 'java')] : ['java', ...installedJavas()];
  let found: string | undefined;
  for (const java of candidates) {
    const { output } = await runTool(java, ['-XshowSettings:properties', '-version']);
    const version = /java\.specification\.version = (?:1\.)?(\d+)/.exec(output)?.[1];
    const home = /java\.home = (.+)/.exec(output)?.[1];
    if (version === JAVA && home !== undefined) return home;
    found ??= version ?? /version "(?:1\.)?(\d+)/.exec(output)?.[1];
  }
  const where = JAVA_HOME ? `JAVA_HOME (${JAVA_HOME})` : 'this machine';
  throw new FarehouseError(
    `The lab needs Java ${JAVA}, but ${where} has ${found === undefined ? 'no Java' : `Java ${found}`}. ` +
      `${howToInstall('openjdk-17-jre-headless', 'openjdk@17')} Then point JAVA_HOME at it.`,
  );
}

/** A Python that can make the lab's virtual environment. */
export async function findPython(spark: SparkPart): Promise<string> {
  const least = LEAST_PYTHON[spark];
  const python = process.env.FAREHOUSE_PYTHON || 'python3';
  const { output } = await runTool(python, ['--version']);
  const [, major, minor] = /^Python (\d+)\.(\d+)/m.exec(output) ?? [];
  if (major !== '3' || Number(minor) < least) {
    throw new FarehouseError(
      `The lab needs Python 3.${least} or later, but \`${python}\` ${major ? `is ${major}.${minor}` : 'was not found'}. ` +
        `${howToInstall('python3 python3-venv', 'python@3.11')} FAREHOUSE_PYTHON can name another one.`,
    );
  }
  if (!(await runTool(python, ['-c', 'import venv, ensurepip'])).ok) {
    throw new FarehouseError(
      `The lab needs Python's venv module, which \`${python}\` lacks. ${howToInstall('python3-venv', 'python@3.11')}`,
    );
  }
  return python;
}

export async function findMaven(javaHome: string): Promise<string> {
  const { ok } = await runTool('mvn', ['--version'], { env: { ...process.env, JAVA_HOME: javaHome } });
  if (ok) return 'mvn';
  throw new FarehouseError(
    `The lab needs Maven to download Hadoop and Livy, but \`mvn --version\` does not run. ${howToInstall('maven', 'maven')}`,
  );
}

function installedJavas(): string[] {
  return Object.entries(JAVA_FOLDERS)
    .filter(([folder]) => existsSync(folder))
    .flatMap(([folder, home]) => readdirSync(folder).map((name) => join(folder, name, home, 'bin', 'java')));
}

function howToInstall(apt: string, brew: string): string {
  return process.platform === 'darwin'
    ? `Install it with \`brew install ${brew}\`.`
    : `Install it: on Debian or Ubuntu, \`sudo apt-get install ${apt}\`.`;
}
