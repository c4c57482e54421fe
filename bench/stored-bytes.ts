import type { Hdfs } from '../src/clients/hdfs/hdfs.js';

/** The size of all the files below a directory, leaving out its entry called `except`. */
export async function bytesUnder(hdfs: Hdfs, dir: string, except?: string): Promise<number> {
  let bytes = 0;
  for (const entry of await hdfs.list(dir)) {
    if (entry.name === except) continue;
    bytes += entry.type === 'directory' ? await bytesUnder(hdfs, `${dir}/${entry.name}`) : entry.length;
  }
  return bytes;
}
