// A new Spark JVM spends much of its first minute finding, parsing and verifying classes. An archive of them
// (Java's class data sharing) has that done once. It only saves time: a JVM that cannot use it reads the jars.
import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { packageFile } from '../../../package-file.js';
import { ARCHIVE_PREFIX, archiveOf, CLASS_LIST } from '../config/archive-file.js';
import { marker, type Progress } from '../config/home.js';
import { LANG } from '../config/java-options.js';
import type { Lab } from '../config/lab.js';
import { jarsOf, partDir } from '../config/software.js';
import { exclusively } from '../processes/exclusively.js';
import { lastLines, runTool, type ToolResult } from '../processes/run-tool.js';
import { isWritable } from './is-writable.js';

/** Makes the archive if it is needed. A failure is told once, and stops nothing. */
export async function archiveClasses(lab: Lab, javaHome: string, progress: Progress): Promise<void> {
  if (!(await needsArchive(lab, javaHome, progress.signal))) return;
  await exclusively(lab.software, progress, async () => {
    if (await needsArchive(lab, javaHome, progress.signal)) await dumpClasses(lab, javaHome, progress);
  });
}

/** Leaves that to a `lab install` of its own, which yields the processor to the lab's work. */
export async function archiveInBackground(lab: Lab, javaHome: string, progress: Progress): Promise<void> {
  if (!(await needsArchive(lab, javaHome, progress.signal))) return;
  progress.onProgress?.("Archiving Spark's classes in the background, so that it starts sooner next time.");
  const child = spawn(process.execPath, [packageFile('dist', 'src', 'cli', 'main.js'), 'lab', 'install'], {
    cwd: lab.home,
    env: {
      ...process.env,
      FAREHOUSE_HOME: lab.home,
      FAREHOUSE_SOFTWARE: lab.software,
      FAREHOUSE_LAB_FLAGS: '',
    },
    detached: true,
    stdio: 'ignore',
  });
  // The next start tries again.
  child.on('error', () => undefined).unref();
  if (child.pid !== undefined) setPriority(child.pid, constants.priority.PRIORITY_LOW);
}

/** Java does not take the archive that is there once it, or a jar, has changed. Only Spark 3.5 has a list of classes. */
async function needsArchive(lab: Lab, javaHome: string, signal?: AbortSignal): Promise<boolean> {
  const archive = archiveOf(lab.software);
  if (lab.spark !== 'spark' || !isWritable(partDir(lab.software, 'spark'))) return false;
  if (existsSync(failureOf(archive))) return false;
  if (!existsSync(archive)) return true;
  return !(
    await runJava(lab, javaHome, [`-XX:SharedArchiveFile=${archive}`, '-Xshare:on', '-version'], signal)
  ).ok;
}

async function dumpClasses(lab: Lab, javaHome: string, { signal, onProgress }: Progress): Promise<void> {
  const dir = partDir(lab.software, 'spark');
  const archive = archiveOf(lab.software);
  const list = `${archive}.list`;
  const draft = `${archive}.draft`;
  onProgress?.("Archiving Spark's classes, so that it starts sooner. This happens once.");
  for (const name of readdirSync(dir)) if (name.startsWith(ARCHIVE_PREFIX)) rmSync(join(dir, name));
  try {
    writeFileSync(list, classList(javaHome));
    // As one of the lab's jobs, it ends with `lab down`.
    const args = [marker(lab, 'job'), `-XX:SharedArchiveFile=${draft}`, `-XX:SharedClassListFile=${list}`];
    const { ok, wasTerminated, output } = await runJava(lab, javaHome, [...args, '-Xshare:dump'], signal);
    if (ok) return renameSync(draft, archive);
    if (wasTerminated) return;
    writeFileSync(failureOf(archive), lastLines(output, 20));
    onProgress?.(
      `  That failed, so Spark starts more slowly. ${failureOf(archive)} says why; delete it to try again.`,
    );
  } finally {
    for (const file of [list, draft]) rmSync(file, { force: true });
  }
}

function classList(javaHome: string): string {
  const own = join(javaHome, 'lib', 'classlist');
  return [existsSync(own) ? readFileSync(own) : '', gunzipSync(readFileSync(CLASS_LIST))].join('\n');
}

function failureOf(archive: string): string {
  return `${archive}.failed`;
}

function runJava(
  { software }: Lab,
  javaHome: string,
  args: string[],
  signal?: AbortSignal,
): Promise<ToolResult> {
  return runTool(
    join(javaHome, 'bin', 'java'),
    ['-XX:+UseSerialGC', '-Xmx1g', '-cp', jarsOf(software, 'spark'), ...args],
    { cwd: partDir(software, 'spark'), env: { LANG }, signal },
  );
}
