// What a version of a source records about its files, in its `details`.
import * as z from 'zod';
import { FarehouseError } from '../../../errors.js';
import type { Version } from '../../../warehouse/version.js';
import { contentsSchema, fileSchema } from '../landing/manifest.js';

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
  /** It is sound, and held back only because another member of its archive is. */
  withArchive: z.boolean().optional(),
  /** The segments that hold its rows and its rejects. */
  rowSegment: z.string().optional(),
  rejectSegment: z.string().optional(),
});

const listedSchema = fileSchema.omit({ stamp: true }).extend({
  /** The last of its contents to be accepted, where that is not `contents`. */
  accepted: contentsSchema.optional(),
});

/** Format 1 has no `listing`, and has every pair of parts that overlap. */
export const DETAILS_FORMAT = 2;

const detailsSchema = z.object({
  format: z.literal([1, DETAILS_FORMAT]),
  files: z.array(accountSchema),
  /** The manifest's files, as the version was built from them. */
  listing: z.array(listedSchema).optional(),
  /** An earlier part, a later one, and how many rows they share. Each part has only a few earlier ones. */
  overlaps: z.array(z.tuple([z.string(), z.string(), z.number()])),
  refusals: z.array(z.string()),
});

export type Account = z.infer<typeof accountSchema>;
export type StoredListed = z.infer<typeof listedSchema>;
export type SourceDetails = z.infer<typeof detailsSchema>;
export type Overlap = SourceDetails['overlaps'][number];

/** Undefined for a version that `repair` found, or that a later release wrote. */
export function readDetails({ details }: Pick<Version, 'details'>): SourceDetails | undefined {
  return detailsSchema.safeParse(details).data;
}

export function detailsOf(version: Pick<Version, 'details'> | undefined): SourceDetails {
  if (version?.details === undefined)
    return { format: DETAILS_FORMAT, files: [], overlaps: [], refusals: [] };
  const details = readDetails(version);
  if (details) return details;
  throw new FarehouseError(
    "This Farehouse cannot read the source's record of its files. Upgrade it, or run with --force.",
  );
}

/** The parts whose text these versions were built from. Undefined if one of them does not say. */
export function partsNeededBy(versions: readonly Pick<Version, 'details'>[]): Set<string> | undefined {
  const needed = new Set<string>();
  for (const version of versions) {
    const details = readDetails(version);
    if (!details) return undefined;
    for (const { id } of details.files) needed.add(id);
  }
  return needed;
}
