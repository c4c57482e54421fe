import { readFile } from 'node:fs/promises';
import { packageFile } from '../../package-file.js';

/** The file system that both this machine and the cluster reach. */
interface SharedFiles {
  write(path: string, data: Uint8Array, options: { signal: AbortSignal }): Promise<unknown>;
  read(path: string, options: { signal: AbortSignal }): Promise<Buffer | undefined>;
}

const START = 'start_batch.py';
/** `start_batch.py` writes it. */
const FAILURE_LOG = 'failure.log';

/**
 * Copies a batch's Python into `dir`, since the cluster shares no disk with this machine. `files` maps names to local
 * paths, and has a `main.py`. The batch's first argument must be its directory. Returns paths in HDFS.
 */
export async function uploadPython(
  hdfs: SharedFiles,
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

/** Why a driver on YARN died, if it could leave that in its directory. */
export async function readDriverOutput(
  hdfs: SharedFiles,
  dir: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const bytes = await hdfs.read(`${dir}/${FAILURE_LOG}`, { signal }).catch(() => undefined);
  return bytes?.toString();
}
