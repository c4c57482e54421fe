import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../../package-file.js';
import { partDir, type Part } from './software.js';

/** The classes that Spark loads for the demo, one to a line. `npm run record-classes` makes it. */
export const CLASS_LIST = packageFile('src', 'tools', 'lab', 'install', 'spark-classes.txt.gz');
export const ARCHIVE_PREFIX = 'classes-';

/** Where the archive of Spark's classes is kept. A new list of classes gives it a new name. */
export function archiveOf(software: string): string {
  const version = createHash('sha256').update(readFileSync(CLASS_LIST)).digest('hex').slice(0, 8);
  return join(partDir(software, 'spark'), `${ARCHIVE_PREFIX}${version}.jsa`);
}

/** For a JVM whose class path begins with the part's jars. Only Spark 3.5 has an archive, which may be yet to come. */
export function archiveOptions(software: string, part: Part): string[] {
  return part === 'spark' ? [`-XX:SharedArchiveFile=${archiveOf(software)}`] : [];
}
