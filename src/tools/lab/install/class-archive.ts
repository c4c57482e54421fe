// A new Spark JVM spends much of its first minute finding, parsing and verifying classes. An archive of them
// (Java's class data sharing) has that done once. It only saves time: a JVM that cannot use it reads the jars.
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { ARCHIVE_PREFIX, archiveOf, CLASS_LIST } from '../config/archive-file.js';
import type { Progress } from '../config/home.js';
import { LANG } from '../config/java-options.js';
import { jarsOf, partDir } from '../config/software.js';
import { exclusively } from '../processes/exclusively.js';
import { lastLines, runTool } from '../processes/run-tool.js';
import { isWritable } from './is-writable.js';

/**
 * Makes the archive, unless this Java takes the one that is there, which it does not once the jars have changed.
 * A failure is told once, and stops nothing.
 */
export async function archiveClasses(software: string, javaHome: string, progress: Progress): Promise<void> {
  const dir = partDir(software, 'spark');
  const archive = archiveOf(software);
  const failure = `${archive}.failed`;
  const java = (file: string, ...args: string[]): ReturnType<typeof runTool> =>
    runTool(
      join(javaHome, 'bin', 'java'),
      [
        '-XX:+UseSerialGC',
        '-Xmx1g',
        `-XX:SharedArchiveFile=${file}`,
        '-cp',
        jarsOf(software, 'spark'),
        ...args,
      ],
      { cwd: dir, env: { LANG }, signal: progress.signal },
    );
  const isSettled = async (): Promise<boolean> =>
    existsSync(failure) || (existsSync(archive) && (await java(archive, '-Xshare:on', '-version')).ok);
  if (!isWritable(dir) || (await isSettled())) return;

  await exclusively(software, progress, async () => {
    if (await isSettled()) return;
    progress.onProgress?.("Archiving Spark's classes, so that it starts sooner. This happens once.");
    for (const name of readdirSync(dir)) if (name.startsWith(ARCHIVE_PREFIX)) rmSync(join(dir, name));
    const list = `${archive}.list`;
    const draft = `${archive}.draft`;
    try {
      const own = join(javaHome, 'lib', 'classlist');
      writeFileSync(
        list,
        [existsSync(own) ? readFileSync(own) : '', gunzipSync(readFileSync(CLASS_LIST))].join('\n'),
      );
      const { ok, output } = await java(draft, '-Xshare:dump', `-XX:SharedClassListFile=${list}`);
      if (ok) return renameSync(draft, archive);
      writeFileSync(failure, lastLines(output, 20));
      progress.onProgress?.(
        `  That failed, so Spark starts more slowly. ${failure} says why; delete it to try again.`,
      );
    } finally {
      for (const file of [list, draft]) rmSync(file, { force: true });
    }
  });
}
