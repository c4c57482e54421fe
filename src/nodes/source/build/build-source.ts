import type { BuildContext, Built } from '../../build.js';
import { atMost, describeHeldBack, describeOverlaps, describeSum, holdBackOverlaps } from './accounts.js';
import {
  addParts,
  publicColumns,
  REJECT_COLUMNS,
  STORED_REJECT_COLUMNS,
  storedColumns,
} from './add-parts.js';
import { findOverlaps } from './find-overlaps.js';
import { detailsOf, type Account, type SourceDetails } from './loaded-files.js';
import type { NamedPart, ObservedFiles } from '../landing/manifest.js';
import { keepOnly, reshelve, type Holding } from './shelf.js';
import type { Source } from '../spec/source-spec.js';

/** Types the parts that are new, and takes out those that are gone. The result is that of typing them all afresh. */
export async function buildSource(source: Source, context: BuildContext): Promise<Built> {
  const { name } = source;
  const rejectsName = `${name}_rejects`;
  const { parts, refusals } = context.observed?.value as ObservedFiles;
  const previous = context.sameDefinition && !context.force ? context.previous : undefined;
  const before = detailsOf(previous);
  const kept = stillValid(before.files, parts);
  const fresh = parts.filter(({ id }) => !kept.has(id));
  const holdings = (
    table: string,
    key: 'rowSegment' | 'rejectSegment',
    count: 'rows' | 'rejects',
  ): Holding[] =>
    (previous?.tables[table]?.segments ?? []).map((segment) => {
      const files = before.files.filter((file) => file[key] === segment.id);
      return keepOnly(
        { segment, parts: new Map(files.map((file) => [file.id, file[count]])), leaving: [] },
        (id) => kept.has(id),
      );
    });
  const [oldRows, oldRejects] = [
    holdings(name, 'rowSegment', 'rows'),
    holdings(rejectsName, 'rejectSegment', 'rejects'),
  ];

  if (fresh.length > 0) context.progress(`typing ${fresh.length} ${fresh.length === 1 ? 'file' : 'files'}`);
  const added = await addParts(source, fresh, context);
  const byId = new Map([...kept.values(), ...added.accounts].map((account) => [account.id, account]));
  let accounts = parts.map(({ id }) => byId.get(id) as Account);

  let overlaps = before.overlaps.filter(([a, b]) => kept.has(a) && kept.has(b));
  if (added.rows && source.overlap !== 'ignore')
    overlaps = overlaps.concat(await findOverlaps(oldRows, withoutHeldBack(added.rows, accounts), context));
  if (source.overlap === 'error') [accounts, overlaps] = [holdBackOverlaps(accounts, overlaps), []];

  const allRows = [...oldRows, ...(added.rows ? [added.rows] : [])].map((holding) =>
    withoutHeldBack(holding, accounts),
  );
  const rows = await reshelve(name, storedColumns(source), allRows, context.segments);
  const allRejects = [...oldRejects, ...(added.rejects ? [added.rejects] : [])];
  const rejects = await reshelve(rejectsName, STORED_REJECT_COLUMNS, allRejects, context.segments);
  const homeOf = (list: Holding[], id: string): string | undefined =>
    list.find(({ parts }) => parts.has(id))?.segment.id;
  const files = accounts.map((account) => ({
    ...account,
    rowSegment: homeOf(rows, account.id),
    rejectSegment: homeOf(rejects, account.id),
  }));

  // A problem fails the run that meets it. After that it is a warning, so that one bad file does not fail every night.
  const isNew = ({ id }: Account): boolean => !kept.has(id);
  const problems = [
    ...describeHeldBack(files.filter(isNew), name),
    ...atMost(
      refusals.filter((refusal) => !before.refusals.includes(refusal)),
      'files were refused',
    ),
  ];
  const standing = [...describeHeldBack(files, name), ...atMost(refusals, 'files were refused')];
  for (const account of files.filter(isNew).slice(0, 100))
    context.log(`${account.file}: ${describeSum([account])}`);
  const sum = describeSum(files) + (kept.size > 0 ? `; typed ${fresh.length} new` : '');
  return {
    tables: {
      [name]: { columns: publicColumns(source), segments: rows.map(({ segment }) => segment) },
      [rejectsName]: { columns: REJECT_COLUMNS, segments: rejects.map(({ segment }) => segment) },
    },
    noData:
      rows.length > 0
        ? undefined
        : files.length > 0
          ? `its files give no rows: ${sum}`
          : `no files are loaded; see \`farehouse load ${name} FILE...\``,
    message: sum,
    problem: problems.length > 0 ? [...problems, sum].join('\n') : undefined,
    notes: [...standing, ...describeOverlaps(files, overlaps)],
    details: { format: 1, files, overlaps, refusals } satisfies SourceDetails,
  };
}

function withoutHeldBack(holding: Holding, accounts: readonly Account[]): Holding {
  const held = new Set(accounts.filter(({ heldBack }) => heldBack !== undefined).map(({ id }) => id));
  return keepOnly(holding, (id) => !held.has(id));
}

/** The accounts that typing again would not change. */
function stillValid(accounts: readonly Account[], parts: readonly NamedPart[]): Map<string, Account> {
  const names = new Map(parts.map(({ id, name }) => [id, name]));
  const valid = new Map<string, Account>();
  for (const account of accounts) {
    const name = names.get(account.id);
    // Rejects carry their file's name, and a duplicate is let in once the file that it repeats is gone.
    const isStale =
      (name !== account.file && account.rejects > 0) ||
      (account.duplicates !== undefined && !valid.has(account.duplicates));
    if (name !== undefined && !isStale) valid.set(account.id, { ...account, file: name });
  }
  return valid;
}
