import { counted, formatCount, plural } from '../../../wording.js';
import type { Built } from '../../build.js';
import { atMost } from '../at-most.js';
import { partsKey, type Contents } from '../landing/manifest.js';
import { isHeldBack } from './accounts.js';
import { acceptedOf, type Listed } from './listing.js';
import type { Published } from './published.js';
import type { Account, Overlap, SourceDetails } from './source-details.js';

type Accounts = ReadonlyMap<string, Account>;
type Details = Required<SourceDetails>;

/** What the user is told of a version. `converted` is the number of parts that this build converted. */
export function describeBuild(
  source: string,
  details: Details,
  published: Published,
  converted: number,
): Pick<Built, 'noData' | 'message' | 'problem' | 'notes'> {
  const { files, listing, overlaps } = details;
  const accounts = new Map(files.map((account) => [account.id, account]));
  const sum =
    describeSum(files) + (converted < files.length ? `; converted ${formatCount(converted)} new` : '');
  const problems = describeProblems(source, newSince(published, details), accounts);
  const emptied = listing.flatMap((file) => describeEmptied(source, file, accounts, published));
  return {
    noData: whyEmpty(source, files, sum),
    message: sum,
    problem: problems.length > 0 ? [...problems, sum].join('\n') : undefined,
    notes: [
      ...describeProblems(source, details, accounts),
      ...atMost(emptied, 'file without rows', 'files without rows'),
      ...describeOverlaps(files, overlaps),
    ],
  };
}

/** `1,003 lines in 3 files = 990 rows + 10 rejects + 3 skipped (headers, blanks)` */
export function describeSum(accounts: readonly Account[]): string {
  const sum = (key: 'lines' | 'rows' | 'rejects' | 'skipped' | 'withheld'): number =>
    accounts.reduce((total, account) => total + account[key], 0);
  const terms = [
    counted(sum('rows'), 'row'),
    counted(sum('rejects'), 'reject'),
    `${formatCount(sum('skipped'))} skipped (headers, blanks)`,
  ];
  if (sum('withheld') > 0) terms.push(`${formatCount(sum('withheld'))} held back`);
  return `${counted(sum('lines'), 'line')} in ${counted(accounts.length, 'file')} = ${terms.join(' + ')}`;
}

function whyEmpty(source: string, files: readonly Account[], sum: string): string | undefined {
  if (files.length === 0) return `no files are loaded; see \`farehouse load ${source} FILE...\``;
  return files.some(({ rows }) => rows > 0) ? undefined : `its files give no rows: ${sum}`;
}

/** A problem fails the run that meets it. After that it is a warning, so that one bad file does not fail every night. */
function newSince({ reusable, listing }: Published, details: Details): Details {
  const held = new Set(reusable.files.filter(isHeldBack).map(({ id }) => id));
  const refused = new Set(reusable.refusals);
  const isKnown = ({ name, contents }: Listed): boolean =>
    partsKey(listing.get(name)?.contents ?? []) === partsKey(contents) &&
    contents.some(({ part }) => held.has(part));
  return {
    ...details,
    files: details.files.filter(({ id }) => !held.has(id)),
    listing: details.listing.filter((file) => !isKnown(file)),
    refusals: details.refusals.filter((refusal) => !refused.has(refusal)),
  };
}

function describeProblems(
  source: string,
  { files, listing, refusals }: Details,
  accounts: Accounts,
): string[] {
  const heldBack = files.filter(isHeldBack).map(({ file, heldBack, rejects }) => {
    const where = rejects > 0 ? ` See ${source}_rejects.` : '';
    return `${file} is held back. ${heldBack}${where}`;
  });
  return [
    ...atMost(heldBack, 'file is held back', 'files are held back'),
    ...atMost(
      listing.flatMap((file) => describeStandIn(file, accounts)),
      'file keeps its earlier rows',
      'files keep their earlier rows',
    ),
    ...atMost(refusals, 'file was refused', 'files were refused'),
  ];
}

function describeStandIn({ name, contents, accepted }: Listed, accounts: Accounts): string[] {
  if (!accepted) return [];
  const own = new Set(contents.map(({ part }) => part));
  const rows = rowsOf(accepted, accounts);
  if (rows === 0 || accepted.every(({ part }) => own.has(part))) return [];
  return [
    `The ${counted(rows, 'earlier row')} of ${name} ${plural(rows, 'stays', 'stay')} published until a replacement is accepted.`,
  ];
}

function describeEmptied(source: string, file: Listed, accounts: Accounts, published: Published): string[] {
  const before = published.listing.get(file.name);
  if (!before) return [];
  const had = acceptedOf(before);
  const has = acceptedOf(file);
  const warning = (name: string, rows: number): string =>
    `${name} had ${counted(rows, 'row')}, and now gives none. If that is a mistake, \`farehouse rollback ${source}\` brings ${plural(rows, 'it', 'them')} back.`;
  const rows = rowsOf(had, published.accounts);
  if (rows > 0 && rowsOf(has, accounts) === 0) return [warning(file.name, rows)];

  // Members may be named anew in each delivery, so one that is absent counts only when the archive has shrunk.
  const members = new Map(has.map((content) => [content.member, content]));
  const parts = new Set(has.map(({ part }) => part));
  return had.flatMap((content) => {
    const now = members.get(content.member);
    const isEmptied = now
      ? rowsOf([now], accounts) === 0
      : has.length < had.length && !parts.has(content.part);
    const lost = rowsOf([content], published.accounts);
    return isEmptied && lost > 0 ? [warning(`${file.name}!${content.member}`, lost)] : [];
  });
}

function rowsOf(contents: Contents, accounts: Accounts): number {
  return contents.reduce((sum, { part }) => sum + (accounts.get(part)?.rows ?? 0), 0);
}

function describeOverlaps(accounts: readonly Account[], overlaps: readonly Overlap[]): string[] {
  const places = new Map(accounts.map(({ id }, at) => [id, at]));
  const lines = overlaps
    .map(([a, b, rows]) => {
      const both = [a, b].map((id) => places.get(id) ?? 0);
      return { first: Math.min(...both), second: Math.max(...both), rows };
    })
    .sort((x, y) => y.rows - x.rows || x.first - y.first || x.second - y.second)
    .map(
      ({ first, second, rows }) =>
        `${accounts[first]?.file} and ${accounts[second]?.file} overlap: they share ${counted(rows, 'row')}.`,
    );
  return atMost(lines, 'pair of files overlaps, at least', 'pairs of files overlap, at least');
}
