import { hash } from '../../hash.js';
import { hdfsPathOf, isWithin } from '../../migrate/locations.js';
import { counted } from '../../wording.js';
import type { FoundPeriod, Observed } from '../build.js';
import { carriesSchema, type External } from './external-spec.js';
import { FolderPattern } from './folder-pattern.js';
import { FolderLister, type Listing } from './list-folder.js';
import { observeCatalog } from './observe-catalog.js';
import { refused, type ObserveContext, type Sighting } from './sighting.js';

/** What the owner has written so far. */
export async function observeExternal(external: External, context: ObserveContext): Promise<Observed> {
  if (!external.files) return observeCatalog(external, context);
  const { warehouse, signal, published } = context;
  const { profile } = warehouse;
  const { location, format } = external.files;
  const refuse = (problem: string): Observed => refused(external, ['location'], problem);
  const path = hdfsPathOf(profile, location);
  if (path === undefined)
    return refuse(`${location} is not on the file system of the profile ${profile.name}.`);
  const reserved = [`${profile.root}/engine`, `${profile.root}/namespaces`].find(
    (dir) => isWithin(path, dir) || isWithin(dir, path),
  );
  if (reserved !== undefined)
    return refuse(`${path} overlaps ${reserved}, where Farehouse deletes what it no longer needs.`);

  const status = await warehouse.hdfs.stat(path, { signal });
  if (status?.type === 'file') return refuse(`${path} is a file. Give the folder that holds it.`);
  const hasHadRows = published?.tables[external.name]?.segments.length;
  const mayBeComing = external.partition ? !hasHadRows : external.ready !== undefined;
  if (!status && !mayBeComing) return refuse(`There is no folder ${path} in HDFS.`);

  const lister = new FolderLister(warehouse.hdfs, signal);
  const observed = external.partition
    ? await observePeriods(external, external.partition, {
        lister,
        path,
        uri: (folder) => warehouse.uri(folder),
      })
    : await observeFolder(external, lister, path);
  const { listings } = observed.value;
  const hasFiles = [...listings.values()].some(({ isReady, files }) => isReady && files.length > 0);
  const lacksColumns =
    carriesSchema(format) && external.columns.length === 0 && !hasFiles && !published?.tables[external.name];
  return lacksColumns ? { awaited: `the first files in ${path}`, ...observed } : observed;
}

type Sighted = Observed & { value: Sighting };

async function observeFolder(external: External, lister: FolderLister, path: string): Promise<Sighted> {
  const listing = await lister.list(path, external.ready);
  const observed = { stamp: listing.digest, value: { listings: new Map([[path, listing]]) } };
  if (!listing.isReady) return { ...observed, awaited: `${path}/${external.ready}` };
  return {
    ...observed,
    refusal: faultOfReadyFile(external, listing) ?? faultOfFolderColumns(external, listing),
  };
}

async function observePeriods(
  external: External,
  { path: template, every }: NonNullable<External['partition']>,
  { lister, path, uri }: { lister: FolderLister; path: string; uri: (path: string) => string },
): Promise<Sighted> {
  const { periods: folders, others } = await lister.findPeriods(path, new FolderPattern(template, every));
  const listings = new Map<string, Listing>();
  const periods = await Promise.all(
    folders.map(async ({ label, folder }): Promise<FoundPeriod> => {
      const listing = await lister.list(`${path}/${folder}`, external.ready);
      const location = uri(listing.path);
      listings.set(location, listing);
      const fault = faultOfReadyFile(external, listing) ?? faultOfSubfolders(external, listing);
      return { label, location, digest: hash([folder, listing.digest]), isReady: listing.isReady, fault };
    }),
  );
  const stamp = hash(periods.filter(({ isReady }) => isReady).map(({ digest }) => digest));
  const problem = `No folder in ${path} is named like ${template}. It has ${others.slice(0, 3).join(', ')}. Set \`partition.path\` to match.`;
  const refusal =
    periods.length === 0 && others.length > 0
      ? external.describeAt(['partition', 'path'], problem)
      : undefined;
  const notes =
    others.length > 0
      ? [
          `Left out ${counted(others.length, 'entry', 'entries')} of ${path} that ${template} does not fit, such as ${others[0]}.`,
        ]
      : [];
  return { stamp, periods, refusal, notes, value: { listings } };
}

function faultOfReadyFile(external: External, { path, files }: Listing): string | undefined {
  if (external.ready === undefined || !files.includes(external.ready)) return undefined;
  const problem = `${path}/${external.ready} would be read as data. A ready file is empty, or its name begins with \`_\` or \`.\`.`;
  return external.describeAt(['ready'], problem);
}

/** Spark reads only the files that lie in a partition's own folder. */
function faultOfSubfolders(external: External, { path, files }: Listing): string | undefined {
  const nested = files.find((file) => file.includes('/'));
  if (nested === undefined) return undefined;
  const problem = `${path}/${nested} lies below the period's folder, and would not be read. \`partition.path\` must lead to the folders that hold the files.`;
  return external.describeAt(['partition', 'path'], problem);
}

/** Such a column would be NULL in every row. */
function faultOfFolderColumns(external: External, { files }: Listing): string | undefined {
  const keys = new Set(files.flatMap((file) => file.toLowerCase().match(/[^/=]+(?==[^/]*\/)/g) ?? []));
  const column = external.columns.find(({ name }) => keys.has(name.toLowerCase()));
  if (!column) return undefined;
  const problem = `\`${column.name}\` is in the names of folders, which give no column. If it is a period, declare \`partition\`. Otherwise declare the owner's table in the catalog, with no \`location\`.`;
  return external.describeAt(['columns', column.name], problem);
}
