import type { Segments } from '../../../warehouse/segments.js';
import type { BuildContext, Built } from '../../build.js';
import { partNames, type Contents } from '../landing/manifest.js';
import type { ObservedFiles } from '../landing/observe-files.js';
import { currentParts } from '../outdated.js';
import type { Source } from '../spec/source-spec.js';
import { acceptFiles } from './accept-files.js';
import { isHeldBack } from './accounts.js';
import { publicColumns, REJECT_COLUMNS, STORED_REJECT_COLUMNS, storedColumns } from './columns.js';
import { Conversion, type Landed } from './conversion.js';
import { describeBuild, describeSum } from './describe-build.js';
import { checkPathValues } from './lacking-path-values.js';
import { acceptedOf } from './listing.js';
import { keepOnly, mergeSegments, segmentOfParts } from './merge-segments.js';
import { readPublished, type Published } from './published.js';
import { DETAILS_FORMAT, type Account, type SourceDetails } from './source-details.js';

const MAX_LOGGED_FILES = 100;

/** Converts the files that are new, and takes out those that are gone. The result is that of converting them all afresh. */
export async function buildSource(source: Source, context: BuildContext): Promise<Built> {
  const observed = context.observed?.value as ObservedFiles;
  const pathNotes = checkPathValues(currentParts(context.observed), source);
  const published = readPublished(source.name, observed.files, context);
  const earlier = lastAccepted(published);
  const conversion = new Conversion(source, withNames(observed, earlier), published, context);
  const { accounts, listing } = await acceptFiles(observed.files, earlier, conversion);
  const overlaps = await conversion.findOverlaps(admitted(accounts));
  const { tables, files } = await writeTables(source, accounts, conversion, context.segments);
  logFiles(files, conversion.added, context.log);

  const details: Required<SourceDetails> = {
    format: DETAILS_FORMAT,
    files,
    listing,
    overlaps,
    refusals: observed.refusals,
  };
  const said = describeBuild(source.name, details, published, conversion.added.size);
  return { tables, details, ...said, notes: [...(said.notes ?? []), ...pathNotes] };
}

function lastAccepted({ listing }: Published): Map<string, Contents> {
  return new Map([...listing].map(([name, file]) => [name, acceptedOf(file)]));
}

function withNames({ files, parts }: ObservedFiles, earlier: ReadonlyMap<string, Contents>): Landed {
  const standIns = [...earlier].map(([name, contents]) => ({ name, contents }));
  return { parts, names: partNames([...files, ...standIns]) };
}

/** The parts whose rows are in the table. */
function admitted(accounts: ReadonlyMap<string, Account>): Set<string> {
  return new Set([...accounts.values()].filter((account) => !isHeldBack(account)).map(({ id }) => id));
}

/** Also returns the accounts in the order of loading, each with the segments that hold it. */
async function writeTables(
  source: Source,
  accounts: ReadonlyMap<string, Account>,
  conversion: Conversion,
  segments: Segments,
): Promise<{ tables: Built['tables']; files: Account[] }> {
  const rejectsName = `${source.name}_rejects`;
  const inTable = admitted(accounts);
  const keptRows = keepOnly(conversion.rows, (id) => inTable.has(id));
  const keptRejects = keepOnly(conversion.rejects, (id) => accounts.has(id));
  const rows = await mergeSegments(source.name, storedColumns(source), keptRows, segments);
  const rejects = await mergeSegments(rejectsName, STORED_REJECT_COLUMNS, keptRejects, segments);

  const rowSegments = segmentOfParts(rows);
  const rejectSegments = segmentOfParts(rejects);
  const files = conversion
    .inOrder(new Set(accounts.keys()))
    .flatMap((id) => accounts.get(id) ?? [])
    .map((account) => ({
      ...account,
      rowSegment: rowSegments.get(account.id),
      rejectSegment: rejectSegments.get(account.id),
    }));
  const tables = {
    [source.name]: { columns: publicColumns(source), segments: rows.map(({ segment }) => segment) },
    [rejectsName]: { columns: REJECT_COLUMNS, segments: rejects.map(({ segment }) => segment) },
  };
  return { tables, files };
}

function logFiles(files: readonly Account[], added: ReadonlySet<string>, log: (line: string) => void): void {
  const logged = files.filter(({ id }) => added.has(id)).slice(0, MAX_LOGGED_FILES);
  for (const account of logged) log(`${account.file}: ${describeSum([account])}`);
}
