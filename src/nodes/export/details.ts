import * as z from 'zod';
import type { Version } from '../../warehouse/version.js';

const detailsSchema = z.object({
  /** Also recorded with the files, so that a run can tell whether they are this version's. */
  id: z.string(),
  path: z.string(),
  rows: z.number(),
});

export type Details = z.infer<typeof detailsSchema>;

/** Undefined for a version that wrote nothing. */
export function detailsOf(version: Version | undefined): Details | undefined {
  return detailsSchema.safeParse(version?.details).data;
}
