import { posix } from 'node:path';
import * as z from 'zod';

/** A folder in HDFS as a project's file names it. Spark would take `*` and brackets for a pattern. */
export const hdfsFolderSchema = z
  .string()
  .regex(/^(hdfs:\/\/[^/]*)?\/.*[^/]/, {
    message: 'expected a folder in HDFS, from its root, such as /data/events',
    abort: true,
  })
  .refine((path) => !path.includes('${'), { message: 'a variable must be the whole value', abort: true })
  .refine((path) => !/[*?[\]{}\\]/.test(path), 'expected one folder, and no pattern')
  .refine((path) => !/(^|\/)\.\.?(\/|$)/.test(path), 'expected a path without `.` or `..`');

/** Without the file system's name, doubled slashes, or one at the end. */
export function plainPath(folder: string): string {
  return posix.normalize(folder.replace(/^hdfs:\/\/[^/]*/, '')).replace(/\/$/, '');
}
