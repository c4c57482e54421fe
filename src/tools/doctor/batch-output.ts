import type { Examination } from './check.js';

/** The line that `fit_line.py` had Spark write to this directory. */
export async function readBatchOutput(
  { warehouse: { hdfs }, signal }: Examination,
  output: string,
): Promise<string | undefined> {
  const part = (await hdfs.list(output, { signal })).find(({ length }) => length > 0);
  return part && (await hdfs.read(`${output}/${part.name}`, { signal }))?.toString().trim();
}
