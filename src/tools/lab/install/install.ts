import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FarehouseError } from '../../../errors.js';
import type { Progress } from '../config/home.js';
import type { Lab } from '../config/lab.js';
import {
  installedStamp,
  isInstalled,
  isSpark,
  MAVEN_ARTIFACTS,
  partDir,
  PYTHON_PACKAGES,
  pythonOf,
  VERSIONS,
  type Part,
} from '../config/software.js';
import { exclusively } from '../processes/exclusively.js';
import { lastLines, runTool, type ToolOptions } from '../processes/run-tool.js';
import { installAvroModule } from './avro-module.js';
import { DEPENDENCY_PLUGIN, MAVEN_FLAGS, mavenEnvironment } from './maven.js';
import { findMaven, findPython } from './prerequisites.js';
import { installXgboost } from './xgboost.js';

const TITLES = { spark: 'Spark', spark4: 'Spark', hadoop: 'Hadoop', yarn: 'YARN', livy: 'Livy' } as const;
const COPY_JARS = [
  `${DEPENDENCY_PLUGIN}:copy-dependencies`,
  '-DincludeScope=runtime',
  '-DoutputDirectory=jars',
];

/** Installs what is missing. After an interruption, pip's and Maven's caches spare the downloads. */
export async function installSoftware(lab: Lab, javaHome: string, progress: Progress): Promise<void> {
  if (missingParts(lab).length > 0)
    await exclusively(lab.software, progress, () => installParts(lab, javaHome, progress));
  await installAvroModule(lab, javaHome, progress);
  await installXgboost(lab, progress);
}

function missingParts({ software, spark, settings }: Lab): Part[] {
  const parts: Part[] = [spark, 'hadoop', 'livy'];
  if (settings.yarn) parts.push('yarn');
  return parts.filter((part) => !isInstalled(software, part));
}

async function installParts(lab: Lab, javaHome: string, progress: Progress): Promise<void> {
  const { software, spark } = lab;
  const parts = missingParts(lab);
  if (parts.length === 0) return;
  const jarParts = parts.filter((part) => !isSpark(part));
  const python = parts.includes(spark) ? await findPython(spark) : undefined;
  const maven = jarParts.length > 0 ? await findMaven(javaHome) : '';
  progress.onProgress?.(`Installing the lab in ${software}. This happens once, and takes a few minutes.`);

  const pip = async (): Promise<void> => {
    if (python === undefined) return;
    await installPart(software, spark, progress, async (run) => {
      await run(python, ['-m', 'venv', '.']);
      const packages = [`pyspark==${VERSIONS[spark]}`, ...PYTHON_PACKAGES];
      await run(pythonOf(software, spark), ['-m', 'pip', 'install', '--no-input', '--no-user', ...packages]);
    });
  };
  // One at a time: two Mavens can corrupt the local repository that they share.
  const mvn = async (): Promise<void> => {
    for (const part of jarParts) {
      await installPart(software, part, progress, async (run) => {
        writeFileSync(join(partDir(software, part), 'pom.xml'), pom(part));
        await run(maven, [...MAVEN_FLAGS, ...COPY_JARS], { env: mavenEnvironment(javaHome) });
      });
    }
  };
  // Both end before the lock is released, and what one of them finished is kept if the other fails.
  for (const result of await Promise.allSettled([pip(), mvn()])) {
    if (result.status === 'rejected') throw result.reason;
  }
}

type Run = (command: string, args: string[], options?: ToolOptions) => Promise<void>;

async function installPart(
  software: string,
  part: Part,
  { signal, onProgress }: Progress,
  install: (run: Run) => Promise<void>,
): Promise<void> {
  const title = `${TITLES[part]} ${VERSIONS[part]}`;
  const cwd = partDir(software, part);
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  const started = performance.now();
  const seconds = (): number => Math.round((performance.now() - started) / 1000);
  onProgress?.(`  ${title}: downloading`);
  const ticker = setInterval(() => onProgress?.(`  ${title}: still installing (${seconds()} s)`), 20_000);
  try {
    await install(async (command, args, options) => {
      const { ok, output } = await runTool(command, args, { cwd, signal, ...options });
      if (ok) return;
      throw new FarehouseError(
        `${title} could not be installed:\n${lastLines(output, 12)}\n` +
          'Check the network, any proxy and the free disk space. Then run `farehouse lab up`, which goes on from here.',
        { detail: output },
      );
    });
  } finally {
    clearInterval(ticker);
  }
  writeFileSync(installedStamp(software, part), '');
  onProgress?.(`  ${title}: installed (${seconds()} s)`);
}

function pom(part: keyof typeof MAVEN_ARTIFACTS): string {
  const coordinates = (group: string, id: string): string =>
    `<groupId>${group}</groupId><artifactId>${id}</artifactId><version>${VERSIONS[part]}</version>`;
  const dependencies = MAVEN_ARTIFACTS[part].map(
    ([group, id]) => `<dependency>${coordinates(group, id)}</dependency>`,
  );
  return `<project><modelVersion>4.0.0</modelVersion>${coordinates('farehouse.lab', part)}<dependencies>${dependencies.join('')}</dependencies></project>\n`;
}
