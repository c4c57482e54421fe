import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { FarehouseError } from '../../errors.js';
import { recordMadeWith } from './config/check-settings.js';
import type { Progress } from './config/home.js';
import { loginOf } from './config/kerberos-conf.js';
import type { Lab } from './config/lab.js';
import { javaCommand } from './processes/java-command.js';
import { findKerberosTool } from './processes/kerberos-tools.js';
import { jmx } from './processes/probes.js';
import { lastLines, runTool } from './processes/run-tool.js';
import { hdfsTool, NAMENODE } from './processes/services.js';

const UNFINISHED = 'unfinished';

/** True from the first start until that start has succeeded. Until then the lab holds nothing of a user's. */
export function isNew(lab: Lab): boolean {
  return !existsSync(lab.path('data')) || existsSync(lab.path(UNFINISHED));
}

/** Makes an empty HDFS, over whatever an interrupted first start left. */
export async function createStorage(lab: Lab, javaHome: string, signal?: AbortSignal): Promise<void> {
  writeFileSync(lab.path(UNFINISHED), '', { flush: true });
  rmSync(lab.path('data'), { recursive: true, force: true });
  recordMadeWith(lab);
  await runHadoop(lab, javaHome, [NAMENODE, '-format', '-nonInteractive'], signal);
}

export function keepStorage(lab: Lab): void {
  rmSync(lab.path(UNFINISHED), { force: true });
}

/** HDFS is read-only until the DataNode has reported every block, which is never if the disk has lost some. */
export async function untilWritable(
  lab: Lab,
  javaHome: string,
  { signal, onProgress }: Progress,
): Promise<void> {
  const deadline = performance.now() + 60_000;
  let reason = '';
  while (performance.now() < deadline) {
    reason = await jmx(lab, lab.ports.webhdfs, 'NameNode', 'NameNodeInfo', 'Safemode');
    if (reason.includes('"Safemode" : ""')) return;
    await sleep(100, undefined, { signal });
  }
  if (!reason.includes('reported blocks')) {
    const said = /"Safemode" : "(.*)"/.exec(reason)?.[1] ?? 'The NameNode does not answer.';
    throw new FarehouseError(
      `The lab's HDFS is read-only. ${said}\nIf the disk is full, free some space. Then run \`farehouse lab down\` and \`farehouse lab up\`.`,
    );
  }
  await runHadoop(lab, javaHome, ['org.apache.hadoop.hdfs.tools.DFSAdmin', '-safemode', 'leave'], signal);
  onProgress?.(
    `Warning: blocks are missing from ${lab.path('data', 'datanode')}, so some files in HDFS cannot be read.`,
  );
}

async function runHadoop(lab: Lab, javaHome: string, main: string[], signal?: AbortSignal): Promise<void> {
  mkdirSync(lab.path('logs'), { recursive: true });
  const { command, args, cwd, env } = javaCommand(lab, javaHome, hdfsTool(lab, main));
  if (lab.settings.secure) {
    const { keytab, principal } = loginOf(lab, 'hdfs');
    await runTool(findKerberosTool('kinit'), ['-kt', keytab, principal], { env, signal });
  }
  const { ok, output } = await runTool(command, args, { cwd, env, signal });
  if (!ok) {
    throw new FarehouseError(
      `\`${main.join(' ')}\` failed:\n${lastLines(output, 10)}\nSee ${lab.path('logs', 'admin.log')}.`,
    );
  }
}
