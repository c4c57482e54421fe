import { counted } from '../../../wording.js';
import { holdBack } from './accounts.js';
import { MAX_PARTNERS, type SharedKeys } from './find-overlaps.js';
import type { Account, Overlap, SourceDetails } from './source-details.js';

/** By id, the parts that are held back for sharing rows with an earlier one that is itself let in. */
export function holdBackOverlaps(
  accounts: readonly Account[],
  shared: readonly SharedKeys[],
): Map<string, Account> {
  const setsOf = new Map(accounts.map(({ id }): [string, SharedKeys[]] => [id, []]));
  for (const set of shared) for (const id of set.counts.keys()) setsOf.get(id)?.push(set);

  const admitted = new Map<SharedKeys, Account>();
  const held = new Map<string, Account>();
  for (const account of accounts) {
    const sets = setsOf.get(account.id) ?? [];
    const worst = mostShared(account.id, sets, admitted);
    if (!worst) {
      for (const set of sets) admitted.set(set, account);
      continue;
    }
    const [other, rows] = worst;
    const why = `It shares ${counted(rows, 'row')} with ${other.file}.`;
    held.set(account.id, { ...holdBack(account, why), duplicates: other.id });
  }
  return held;
}

function mostShared(
  id: string,
  sets: readonly SharedKeys[],
  admitted: ReadonlyMap<SharedKeys, Account>,
): [Account, number] | undefined {
  const rows = new Map<Account, number>();
  for (const set of sets) {
    const other = admitted.get(set);
    if (!other) continue;
    const each = Math.min(set.counts.get(id) ?? 0, set.counts.get(other.id) ?? 0);
    rows.set(other, (rows.get(other) ?? 0) + each * set.keys);
  }
  return [...rows].sort((a, b) => b[1] - a[1] || a[0].file.localeCompare(b[0].file))[0];
}

/**
 * The stored overlaps that still hold. Undefined when all parts must be compared again: one has lost a partner, and
 * may overlap others that were not named.
 */
export function remainingOverlaps(
  details: SourceDetails,
  stays: (id: string) => boolean,
): Overlap[] | undefined {
  const overlaps = details.format === 1 ? fewPartners(details) : details.overlaps;
  const remaining = overlaps.filter(([, later]) => stays(later));
  return remaining.every(([earlier]) => stays(earlier)) ? remaining : undefined;
}

function fewPartners({ files, overlaps }: SourceDetails): Overlap[] {
  const places = new Map(files.map(({ id }, at) => [id, at]));
  const partners = new Map<string, number>();
  return overlaps
    .map(([a, b, rows]): Overlap =>
      (places.get(a) ?? 0) < (places.get(b) ?? 0) ? [a, b, rows] : [b, a, rows],
    )
    .sort((x, y) => y[2] - x[2])
    .filter(([, later]) => {
      const count = (partners.get(later) ?? 0) + 1;
      partners.set(later, count);
      return count <= MAX_PARTNERS;
    });
}
