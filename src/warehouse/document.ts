import { setTimeout as sleep } from 'node:timers/promises';
import type * as z from 'zod';
import { FarehouseError } from '../errors.js';
import type { Hdfs } from '../clients/hdfs/hdfs.js';
import { parseJson } from '../parse-json.js';

/** A kind of JSON file that Farehouse stores. Each carries its format number. */
export interface DocumentFormat<T> {
  /** What to call it in a message, such as `warehouse state`. */
  label: string;
  /** The newest format that this release reads. */
  format: number;
  schema: z.ZodType<T>;
  /** What the user can do when it is damaged. */
  remedy: string;
}

export class DamagedDocumentError extends FarehouseError {}

/** For a reader to whom a damaged file is as good as none. */
export function unlessDamaged<T>(reading: Promise<T>): Promise<T | undefined> {
  return reading.catch((error: unknown) => {
    if (error instanceof DamagedDocumentError) return undefined;
    throw error;
  });
}

/** Undefined when the file is absent. Write one with `Lock.commit`. */
export async function readDocument<T>(
  hdfs: Hdfs,
  path: string,
  kind: DocumentFormat<T>,
  signal?: AbortSignal,
): Promise<T | undefined> {
  // A reader without the lock can meet a file at the moment it is replaced, so one bad read is not damage.
  for (let attempt = 1; ; attempt++) {
    const bytes = await hdfs.read(path, { signal });
    if (bytes === undefined) return undefined;
    const json = parseJson(bytes.toString());
    const format: unknown = Reflect.get(Object(json), 'format');
    if (typeof format === 'number' && format > kind.format) {
      throw new FarehouseError(
        `The ${kind.label} in ${path} has format ${format}, and this Farehouse reads up to format ${kind.format}. Upgrade Farehouse.`,
      );
    }
    const result = kind.schema.safeParse(json);
    if (typeof format === 'number' && result.success) return result.data;
    if (attempt === 3) {
      throw new DamagedDocumentError(
        `The ${kind.label} in ${path} is damaged. Nothing was changed. ${kind.remedy}`,
      );
    }
    await sleep(50 * attempt, undefined, { signal });
  }
}
