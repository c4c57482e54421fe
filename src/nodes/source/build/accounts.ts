import type { Account, Overlap } from './loaded-files.js';
import type { NamedPart } from '../landing/manifest.js';
import type { Source } from '../spec/source-spec.js';
import type { Tally } from './convert/type-parts.js';
import { OTHER_HEADER } from './convert/typing-query.js';

const MAX_LISTED = 10;
const number = (value: number): string => value.toLocaleString('en-US');
const counted = (value: number, noun: string): string => `${number(value)} ${noun}${value === 1 ? '' : 's'}`;
const was = (value: number): string => (value === 1 ? 'was' : 'were');

/** How a part's lines add up, and whether it is held back. `misfit` says why it could not be typed at all. */
export function accountOf(
  part: NamedPart,
  source: Source,
  tally: Tally | undefined,
  misfit?: string,
): Account {
  const { rows, skipped } = tally ?? { rows: part.lines, skipped: 0 };
  const reasons = Object.fromEntries([...(tally?.reasons ?? [])].sort());
  const rejects = Object.values(reasons).reduce((sum, count) => sum + count, 0);
  const account: Account = {
    ...{ id: part.id, file: part.name, bytes: part.bytes, lines: part.lines + part.skipped },
    ...{ rows, rejects, skipped: part.skipped + skipped, withheld: 0, reasons },
  };
  if (misfit !== undefined) return holdBack(account, misfit);
  // The client counted the lines as it landed them, and Spark has counted them again.
  const read = rows + rejects + skipped;
  if (read !== part.lines) {
    const why = `${counted(part.lines, 'line')} ${was(part.lines)} landed and ${number(read)} ${was(read)} read, so its copy in HDFS is damaged. Unload it and load it again.`;
    return holdBack(account, why);
  }
  if (reasons[OTHER_HEADER])
    return holdBack(account, 'It has a second header with other columns. Load its parts as separate files.');
  if (rejects / (rows + rejects) > source.max_rejects) {
    const [[reason] = ['']] = Object.entries(reasons).sort((a, b) => b[1] - a[1]);
    const limit = `${Number((source.max_rejects * 100).toPrecision(6))}%`;
    return holdBack(
      account,
      `${number(rejects)} of its ${counted(rows + rejects, 'row')} ${rejects === 1 ? 'is a reject' : 'are rejects'}, above the limit of ${limit}. Most often ${reason}.`,
    );
  }
  return account;
}

/** Holds back each new file that shares rows with an earlier one that is itself let in. */
export function holdBackOverlaps(accounts: readonly Account[], overlaps: readonly Overlap[]): Account[] {
  const admitted = new Map<string, Account>();
  return accounts.map((account) => {
    if (account.heldBack !== undefined) return account;
    for (const [a, b, rows] of overlaps) {
      const other = a === account.id ? admitted.get(b) : b === account.id ? admitted.get(a) : undefined;
      if (other)
        return {
          ...holdBack(account, `It shares ${counted(rows, 'row')} with ${other.file}.`),
          duplicates: other.id,
        };
    }
    admitted.set(account.id, account);
    return account;
  });
}

function holdBack(account: Account, heldBack: string): Account {
  return { ...account, rows: 0, withheld: account.rows, heldBack };
}

/** `3 files: 1,003 lines = 990 rows + 10 rejects + 3 skipped headers and blanks` */
export function describeSum(accounts: readonly Account[]): string {
  const sum = (key: 'lines' | 'rows' | 'rejects' | 'skipped' | 'withheld'): number =>
    accounts.reduce((total, account) => total + account[key], 0);
  const terms = [
    counted(sum('rows'), 'row'),
    counted(sum('rejects'), 'reject'),
    `${number(sum('skipped'))} skipped (headers, blanks)`,
  ];
  if (sum('withheld') > 0) terms.push(`${number(sum('withheld'))} held back`);
  return `${counted(sum('lines'), 'line')} in ${counted(accounts.length, 'file')} = ${terms.join(' + ')}`;
}

export function describeHeldBack(accounts: readonly Account[], source: string): string[] {
  const lines = accounts
    .filter(({ heldBack }) => heldBack !== undefined)
    .map(
      ({ file, heldBack, rejects }) =>
        `${file} is held back. ${heldBack}${rejects > 0 ? ` See ${source}_rejects.` : ''}`,
    );
  return atMost(lines, 'files are held back');
}

export function describeOverlaps(accounts: readonly Account[], overlaps: readonly Overlap[]): string[] {
  const order = new Map(accounts.map(({ id }, at) => [id, at]));
  const lines = overlaps
    .map(([a, b, rows]) => ({ places: [a, b].map((id) => order.get(id) ?? 0).sort((x, y) => x - y), rows }))
    .sort(
      (x, y) =>
        y.rows - x.rows || (x.places[0] ?? 0) - (y.places[0] ?? 0) || (x.places[1] ?? 0) - (y.places[1] ?? 0),
    )
    .map(
      ({ places, rows }) =>
        `${places.map((at) => accounts[at]?.file).join(' and ')} overlap: they share ${counted(rows, 'row')}.`,
    );
  return atMost(lines, 'pairs of files overlap');
}

export function atMost(lines: readonly string[], rest: string): string[] {
  return lines.length > MAX_LISTED
    ? [...lines.slice(0, MAX_LISTED), `${number(lines.length - MAX_LISTED)} more ${rest}.`]
    : [...lines];
}
