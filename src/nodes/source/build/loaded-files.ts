import * as z from 'zod';
import { FarehouseError } from '../../../errors.js';
import type { Version } from '../../../warehouse/version.js';

const accountSchema = z.object({
  /** The landed part. */
  id: z.string(),
  file: z.string(),
  /** As landed: unpacked, and in UTF-8. */
  bytes: z.number(),
  /** Every record of the file: `rows + rejects + skipped + withheld`. */
  lines: z.number(),
  /** Rows in the table. */
  rows: z.number(),
  rejects: z.number(),
  /** Headers, titles and blank rows. */
  skipped: z.number(),
  /** Rows of a held-back file that are no rejects. */
  withheld: z.number(),
  /** Rejects by reason. */
  reasons: z.record(z.string(), z.number()),
  /** Why none of its rows is in the table. */
  heldBack: z.string().optional(),
  /** It is held back for sharing rows with this part. */
  duplicates: z.string().optional(),
  /** The segments that hold its rows and its rejects. */
  rowSegment: z.string().optional(),
  rejectSegment: z.string().optional(),
});

const detailsSchema = z.object({
  format: z.literal(1),
  files: z.array(accountSchema),
  /** Two parts, and how many rows they share. */
  overlaps: z.array(z.tuple([z.string(), z.string(), z.number()])),
  refusals: z.array(z.string()),
});

export type Account = z.infer<typeof accountSchema>;
export type SourceDetails = z.infer<typeof detailsSchema>;
export type Overlap = SourceDetails['overlaps'][number];
export type LoadedFile = Omit<Account, 'id' | 'duplicates' | 'rowSegment' | 'rejectSegment'>;

export function detailsOf(version: Version | undefined): SourceDetails {
  if (version?.details === undefined) return { format: 1, files: [], overlaps: [], refusals: [] };
  const details = detailsSchema.safeParse(version.details);
  if (details.success) return details.data;
  throw new FarehouseError(
    "This Farehouse cannot read the source's record of its files. Upgrade it, or run with --force.",
  );
}

/** The files behind a source's version, in the order of loading, and how the rows of each add up. */
export function loadedFiles(version: Version | undefined): LoadedFile[] {
  return detailsOf(version).files.map(
    ({ file, bytes, lines, rows, rejects, skipped, withheld, reasons, heldBack }) => {
      return { file, bytes, lines, rows, rejects, skipped, withheld, reasons, heldBack };
    },
  );
}
