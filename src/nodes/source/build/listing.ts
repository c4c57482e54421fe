import type { Version } from '../../../warehouse/version.js';
import type { Contents, LandedFile } from '../landing/manifest.js';
import { isUrl, publicName } from '../read/public-url.js';
import { readDetails, type Account, type StoredListed } from './source-details.js';

/** A file as a version knew it. */
export interface Listed extends StoredListed {
  /** Worked out from a version of format 1, which does not say when its files were loaded. */
  isInferred?: boolean;
}

/** The files that a version was built from, under the names that they have among `present`. */
export function listingOf(
  version: Pick<Version, 'details' | 'builtAt'> | undefined,
  present: readonly LandedFile[],
): Listed[] {
  const details = version && readDetails(version);
  if (!details) return [];
  const listing = details.listing ?? inferListing(details.files, version.builtAt, present);
  const renamed = new Map(present.map(({ formerName, name }) => [formerName, name]));
  return listing.map((file) => {
    const name = file.shortened ? renamed.get(file.name) : undefined;
    return name === undefined ? file : { ...file, name, formerName: file.name, shortened: undefined };
  });
}

/** False for a file that was unloaded, and then loaded again under the same name. */
export function sameFile(listed: Listed, file: LandedFile): boolean {
  const since = ({ firstLoadedAt, loadedAt }: LandedFile): string => firstLoadedAt ?? loadedAt;
  return listed.isInferred ?? since(listed) === since(file);
}

export function acceptedOf({ accepted, contents }: Listed): Contents {
  return accepted ?? contents;
}

function inferListing(
  accounts: readonly Account[],
  builtAt: string,
  present: readonly LandedFile[],
): Listed[] {
  const names = new Set(present.map(({ name }) => name));
  // Files that had to be told apart when their URLs lost their secrets.
  const numbered = new Map(
    present
      .filter(({ name }) => isUrl(name) && name.includes('#'))
      .map((file) => [file.contents[0]?.part, file.name]),
  );
  const listing = new Map<string, Listed & { accepted: Contents }>();
  for (const { id, file, bytes, heldBack } of accounts) {
    const { path, member } = splitName(file, names);
    const name = numbered.get(id) ?? publicName(path);
    const listed = listing.get(name) ?? {
      name,
      bytes: 0,
      loadedAt: builtAt,
      contents: [],
      accepted: [],
      shortened: isUrl(name) || undefined,
      isInferred: true,
    };
    listed.bytes += bytes;
    listed.contents.push({ part: id, member });
    if (heldBack === undefined) listed.accepted.push({ part: id, member });
    listing.set(name, listed);
  }
  return [...listing.values()];
}

/** `all.zip!a.csv` is a member of an archive, unless a file is called that. */
function splitName(file: string, names: ReadonlySet<string>): { path: string; member?: string } {
  const marks = names.has(file) ? [] : [...file.matchAll(/!/g)].map(({ index }) => index);
  const at =
    marks.find((mark) => names.has(publicName(file.slice(0, mark)))) ??
    marks.find((mark) => isUrl(file) || /\.zip$/i.test(file.slice(0, mark)));
  return at === undefined ? { path: file } : { path: file.slice(0, at), member: file.slice(at + 1) };
}
