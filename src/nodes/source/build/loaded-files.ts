import type { Version } from '../../../warehouse/version.js';
import { publicName } from '../read/public-url.js';
import { detailsOf, type Account } from './source-details.js';

export type LoadedFile = Omit<Account, 'id' | 'duplicates' | 'withArchive' | 'rowSegment' | 'rejectSegment'>;

/** The files behind a source's version, in the order of loading, and how the rows of each add up. */
export function loadedFiles(version: Version | undefined): LoadedFile[] {
  const { format, files } = detailsOf(version);
  return files.map(({ file, bytes, lines, rows, rejects, skipped, withheld, reasons, heldBack }) => {
    const name = format === 1 ? publicName(file) : file;
    return { file: name, bytes, lines, rows, rejects, skipped, withheld, reasons, heldBack };
  });
}
