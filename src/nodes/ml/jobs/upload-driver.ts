import { readdir, readFile } from 'node:fs/promises';
import type { Hdfs } from '../../../clients/hdfs/hdfs.js';
import { packageFile } from '../../../package-file.js';

const MAIN = 'main.py';

/** Copies the Python driver into `dir`, since the cluster shares no disk with this machine. Returns paths in HDFS. */
export async function uploadDriver(
  hdfs: Hdfs,
  dir: string,
  signal: AbortSignal,
): Promise<{ main: string; modules: string[] }> {
  const local = (...parts: string[]): string => packageFile('src', 'nodes', 'ml', 'driver', ...parts);
  const remote = (name: string): string => `${dir}/${name}`;
  const names = (await readdir(local())).filter((name) => name.endsWith('.py'));
  await Promise.all(
    names.map(async (name) => hdfs.write(remote(name), await readFile(local(name)), { signal })),
  );
  return { main: remote(MAIN), modules: names.filter((name) => name !== MAIN).map(remote) };
}
