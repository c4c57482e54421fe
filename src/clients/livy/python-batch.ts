import { readFile } from 'node:fs/promises';
import { packageFile } from '../../package-file.js';
import type { Hdfs } from '../hdfs/hdfs.js';
import { DRIVER_HEADING } from './explain-log.js';
import type { Livy } from './livy.js';

const START = 'start_batch.py';
/** `start_batch.py` writes it. */
const FAILURE_LOG = 'failure.log';

/**
 * Copies a batch's Python into `dir`, since the cluster shares no disk with this machine. `files` maps names to local
 * paths, and has a `main.py`. The batch's first argument must be its directory. Returns paths in HDFS.
 */
export async function uploadPython(
  hdfs: Hdfs,
  dir: string,
  files: Readonly<Record<string, string>>,
  signal: AbortSignal,
): Promise<{ main: string; modules: string[] }> {
  const remote = (name: string): string => `${dir}/${name}`;
  const all = Object.entries({ ...files, [START]: packageFile('src', 'clients', 'livy', START) });
  await Promise.all(
    all.map(async ([name, path]) => hdfs.write(remote(name), await readFile(path), { signal })),
  );
  return { main: remote(START), modules: Object.keys(files).map(remote) };
}

/** All that can be had of a dead batch's output: Livy's log, and what a driver on YARN left in its directory. */
export async function readBatchLog(
  livy: Pick<Livy, 'log'>,
  hdfs: Pick<Hdfs, 'read'>,
  batch: { name: string; dir: string },
  signal: AbortSignal,
): Promise<string[]> {
  const log = await livy.log(batch.name, signal).catch(() => []);
  const left = await hdfs.read(`${batch.dir}/${FAILURE_LOG}`, { signal }).catch(() => undefined);
  return left ? [...log, DRIVER_HEADING, left.toString()] : log;
}
