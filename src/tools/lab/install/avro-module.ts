// PySpark comes without Spark's Avro module. Among Spark's own jars, it reaches the Thrift server, batches and workers alike.
import { existsSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { FarehouseError } from '../../../errors.js';
import type { Progress } from '../config/home.js';
import type { Lab } from '../config/lab.js';
import { partDir, SCALA_VERSIONS, sparkHomeOf, VERSIONS } from '../config/software.js';
import { exclusively } from '../processes/exclusively.js';
import { lastLines, runTool } from '../processes/run-tool.js';
import { isWritable } from './is-writable.js';
import { DEPENDENCY_PLUGIN, MAVEN_FLAGS, mavenEnvironment } from './maven.js';
import { findMaven } from './prerequisites.js';

/** Adds the module if it is missing. A failure stops nothing: a lab that is offline must still start. */
export async function installAvroModule(
  { software, spark }: Pick<Lab, 'software' | 'spark'>,
  javaHome: string,
  progress: Progress,
): Promise<void> {
  const artifact = `spark-avro_${SCALA_VERSIONS[spark]}`;
  const name = `${artifact}-${VERSIONS[spark]}.jar`;
  const jar = join(sparkHomeOf(software, spark), 'jars', name);
  if (existsSync(jar) || !isWritable(dirname(jar))) return;
  await exclusively(software, progress, async () => {
    if (existsSync(jar)) return;
    progress.onProgress?.("Adding Spark's Avro module. This happens once.");
    const drafts = join(partDir(software, spark), 'avro.draft');
    rmSync(drafts, { recursive: true, force: true });
    try {
      await download(`org.apache.spark:${artifact}:${VERSIONS[spark]}`, drafts, javaHome, progress.signal);
      renameSync(join(drafts, name), jar);
    } catch (error) {
      if (!(error instanceof FarehouseError) || progress.signal?.aborted) throw error;
      progress.onProgress?.(
        `  That failed, so the lab cannot read Avro files. Its next start tries again.\n${error.message}`,
      );
    } finally {
      rmSync(drafts, { recursive: true, force: true });
    }
  });
}

async function download(
  artifact: string,
  dir: string,
  javaHome: string,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { ok, output } = await runTool(
    await findMaven(javaHome),
    [...MAVEN_FLAGS, `${DEPENDENCY_PLUGIN}:copy`, `-Dartifact=${artifact}`, `-DoutputDirectory=${dir}`],
    { cwd: dirname(dir), env: mavenEnvironment(javaHome), signal },
  );
  if (!ok) throw new FarehouseError(lastLines(output, 4));
}
