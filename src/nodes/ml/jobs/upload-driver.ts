import { readdir } from 'node:fs/promises';
import type { Hdfs } from '../../../clients/hdfs/hdfs.js';
import { uploadPython } from '../../../clients/livy/python-batch.js';
import { packageFile } from '../../../package-file.js';

/** Copies the Python driver into `dir`. Returns paths in HDFS. */
export async function uploadDriver(
  hdfs: Hdfs,
  dir: string,
  signal: AbortSignal,
): ReturnType<typeof uploadPython> {
  const local = (...parts: string[]): string => packageFile('src', 'nodes', 'ml', 'driver', ...parts);
  const names = (await readdir(local())).filter((name) => name.endsWith('.py'));
  return uploadPython(hdfs, dir, Object.fromEntries(names.map((name) => [name, local(name)])), signal);
}
