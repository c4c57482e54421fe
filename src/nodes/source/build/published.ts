import type { Version } from '../../../warehouse/version.js';
import type { BuildContext } from '../../build.js';
import type { LandedFile } from '../landing/manifest.js';
import type { Converted } from './convert-files.js';
import { listingOf, sameFile, type Listed } from './listing.js';
import type { SegmentParts } from './merge-segments.js';
import { detailsOf, readDetails, type Account, type SourceDetails } from './source-details.js';

/** What a build starts from. */
export interface Published {
  /** By name: the files that are still loaded, as the published version had them. A forced build knows these too. */
  listing: Map<string, Listed>;
  /** By part, likewise. */
  accounts: Map<string, Account>;
  /** The record whose work may be used again. It is empty for a forced build, and after an edit. */
  reusable: SourceDetails;
  converted: Converted;
}

export function readPublished(
  source: string,
  files: readonly LandedFile[],
  { versionOf, previous, sameDefinition, force }: BuildContext,
): Published {
  const current = versionOf(source);
  const present = new Map(files.map((file) => [file.name, file]));
  const listed = listingOf(current, files).filter((each) => {
    const file = present.get(each.name);
    return file !== undefined && sameFile(each, file);
  });
  const accounts = (current && readDetails(current)?.files) ?? [];
  const reused = sameDefinition && !force ? previous : undefined;
  const reusable = detailsOf(reused);
  return {
    listing: new Map(listed.map((each) => [each.name, each])),
    accounts: new Map(accounts.map((account) => [account.id, account])),
    reusable,
    converted: {
      accounts: reusable.files,
      rows: segmentsOf(reused, source, reusable.files, ({ rowSegment, rows }) => [rowSegment, rows]),
      rejects: segmentsOf(reused, `${source}_rejects`, reusable.files, ({ rejectSegment, rejects }) => [
        rejectSegment,
        rejects,
      ]),
    },
  };
}

function segmentsOf(
  version: Version | undefined,
  table: string,
  accounts: readonly Account[],
  locate: (account: Account) => [segment: string | undefined, rows: number],
): SegmentParts[] {
  const all = (version?.tables[table]?.segments ?? []).map((segment): SegmentParts => ({
    segment,
    parts: new Map(),
    leaving: [],
  }));
  const byId = new Map<string | undefined, SegmentParts>(all.map((each) => [each.segment.id, each]));
  for (const account of accounts) {
    const [segment, rows] = locate(account);
    byId.get(segment)?.parts.set(account.id, rows);
  }
  return all;
}
