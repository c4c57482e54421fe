import { periodType } from '../../periods.js';
import type { AnalysisContext, TableColumns } from '../analysis.js';
import type { External } from './external-spec.js';
import { findColumns } from './find-columns.js';
import { observeExternal } from './observe-external.js';
import { listingsOf } from './sighting.js';

/** The columns that it would have. Those of a table in the catalog, or of files yet to come, are left to the catalog. */
export async function analyseExternal(external: External, context: AnalysisContext): Promise<TableColumns> {
  const { name, files, partition } = external;
  if (!files) return {};
  const isDeclared = external.columns.length > 0;
  const observed = isDeclared
    ? undefined
    : await observeExternal(external, { ...context, published: undefined });
  const listings = [...listingsOf(observed).values()].filter(
    (listing) => listing.isReady && listing.files.length > 0,
  );
  if (!isDeclared && listings.length === 0) return {};
  const columns = await findColumns(external, files.format, context, { listings, kept: [] });
  return {
    [name]: partition ? [...columns, { name: partition.by, type: periodType(partition.every) }] : columns,
  };
}
